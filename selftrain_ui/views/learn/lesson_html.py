"""A lesson's questions, marked options and recap, as HTML. `assets/lessons.css` styles them."""

from typing import Any

from ...figures.typeset import as_html
from ...settings.values import Settings
from .glossary import with_definitions
from .lesson_steps import Recap, Step
from .lessons import GUESS, LESSON, POINTER, REVEAL, STEP, WAY_IN, heading_of, is_entrance, step_of, verdict

_CLASSES = "st-lesson st-sentence"
_HEADLINES = {"right": "Right. ", "wrong": "Not quite. ", "skipped": ""}


def marked_options_html(step: Step, guess: int) -> str:
    """List the options with a tick on the right one and a cross on a wrong prediction, then explain."""
    outcome, explanation = verdict(step, guess)
    items = []
    for index, option in enumerate(step.options):
        kind, symbol = (
            ("right", "✓") if index == step.right else ("wrong", "✗") if index == guess - 1 else ("", "")
        )
        mark = f'<span role="img" aria-label="{kind}">{symbol}</span>' if kind else "<span></span>"
        items.append(f'<li class="{kind}">{mark}{as_html(option)}</li>')
    return (
        f'<div class="{_CLASSES}"><b>{as_html(step.question)}</b><ul class="options">{"".join(items)}</ul>'
        f'<p class="verdict {outcome}" role="status"><b>{_HEADLINES[outcome]}</b>{as_html(explanation)}</p>'
        "</div>"
    )


def recap_html(recap: Recap) -> str:
    """List the points to remember."""
    items = "".join(f"<li>{as_html(point)}</li>" for point in recap.points)
    return f'<ul class="{_CLASSES}">{items}</ul>'


def screen_for_tour(settings: Settings) -> dict[str, Any]:
    """Return all that a screen can say, and the prediction and reveal with which it opens."""
    screen = step_of(settings)
    common = {"heading": heading_of(settings), "isEntrance": is_entrance(settings)}
    if isinstance(screen, Recap):
        onward = {"path": screen.further.path, "text": as_html(screen.invitation)}
        return common | {"story": recap_html(screen), "onward": onward}
    way_in = {"path": "lessons", "place": {LESSON.key: WAY_IN, STEP.key: "1"}, "text": POINTER}
    return common | {
        "story": f'<p class="st-sentence">{with_definitions(screen.story, set())}</p>',
        "question": as_html(screen.question),
        "options": list(map(as_html, screen.options)),
        "marked": [marked_options_html(screen, guess) for guess in range(len(screen.options) + 1)],
        "guess": settings[GUESS],
        "reveal": settings[REVEAL],
        "onward": way_in if is_entrance(settings) else None,
    }
