"""Read settings from a link's query, and write them to one."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from .kinds import Control
from .values import Settings

PIN = "pin"


class Notice(NamedTuple):
    """What is wrong with a value, and what a page does about it."""

    fault: str
    outcome: str


def read_link(
    query: Mapping[str, str], controls: Iterable[Control[Any]]
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the usable values, with the pinned setting under "pin", and a notice for each unusable one."""
    known = {control.key: control for control in controls}
    values, notices = _parse_values(
        {key: text for key, text in query.items() if key != PIN}, known, "The link"
    )
    if PIN in query:
        pairs = dict(
            part.partition(":")[::2] for part in query[PIN].split(";") if part not in ("", "defaults")
        )
        pinned, more = _parse_values(pairs, known, "The link's pinned setting")
        values, notices = values | {PIN: Settings(pinned)}, notices + more
    return values, notices


def write_link(settings: Settings, controls: Iterable[Control[Any]], baseline: Settings) -> dict[str, str]:
    """Return the query for these controls and the pinned setting, without the values equal to `baseline`."""
    listed = tuple(controls)
    query = settings.changed(listed, baseline)
    if pinned := settings.values.get(PIN):
        query[PIN] = write_pin(pinned, listed)
    return query


def write_pin(pinned: Settings, controls: Iterable[Control[Any]]) -> str:
    """Return a pinned setting's values for these controls, as a link holds them."""
    return (
        ";".join(f"{key}:{text}" for key, text in pinned.changed(controls, Settings()).items()) or "defaults"
    )


def _parse_values(
    texts: Mapping[str, str], known: Mapping[str, Control[Any]], source: str
) -> tuple[dict[str, Any], list[Notice]]:
    values, notices = {}, []
    for key, text in texts.items():
        quoted = f"{source} has {shortened(key)}={shortened(text)}"
        if key not in known:
            notices.append(
                Notice(f"{quoted}, but no control has that key. Check its spelling.", "It was left out.")
            )
            continue
        try:
            values[key] = known[key].parse(text)
        except ValueError as rule:
            notices.append(Notice(f"{quoted}, but {key} must be {rule}.", "Its default is used instead."))
    return values, notices


def shortened(text: str) -> str:
    """Cut a visitor's text to a length that a notice can quote."""
    return text if len(text) <= 40 else text[:40] + "…"
