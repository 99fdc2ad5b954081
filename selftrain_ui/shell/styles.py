"""The style sheet of a page, including the rules that hide the shared controls which it ignores."""

import re
from functools import cache

from ..cards import View
from ..export.library import asset
from ..settings import shared
from ..settings.values import Settings


def for_page(view: View, settings: Settings) -> str:
    """A <style> element. Ignored controls are hidden, not removed, so the others keep their place."""
    ignored = view.ignores(settings)
    rules = [f"{_selector(control.key)} {{ display: none; }}" for control in ignored]
    if shared.RATIO in ignored or view.own_size:
        rules.append(
            f".stElementContainer:has(.st-sizes), {_selector(shared.PEOPLE_KEY)} {{ display: none; }}"
        )
    if all(control in ignored for control in (*shared.MAIN, shared.SEED)):
        rules.append(".st-key-preset, .st-key-actions, .st-key-more_settings { display: none; }")
    elif shared.SEED in ignored:
        rules.append(".st-key-new_seed { display: none; }")
    # On a phone, phone.css docks one shared slider under the chart while the sidebar is closed.
    docked = view.main_control or next((control for control in shared.MAIN if control not in ignored), None)
    if docked:
        rules.append(f":root {{ --dock: flex; }} {_selector(docked.key)} {{ --in-dock: block; }}")
    return f"<style>{_style_sheets(presenting=settings[shared.PRESENT])}{''.join(rules)}</style>"


def _selector(key: str) -> str:
    return f'[class*="st-key-control_{key}--"]'


@cache
def _style_sheets(*, presenting: bool) -> str:
    """Without comments or line breaks, since Streamlit scans the text line by line at every run."""
    names = ("page", "chart", *(["present"] if presenting else []), "phone")
    return " ".join(
        re.sub(r"/\*.*?\*/", "", "".join(asset(f"{n}.css") for n in names), flags=re.DOTALL).split()
    )
