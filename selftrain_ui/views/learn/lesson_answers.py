"""The answers that a student has given, so that a step looks the same when they come back to it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...settings.kinds import Control
from ...settings.values import Settings
from .lessons import GUESS, LESSON, REVEAL, STEP

# For a step such as "split.3", the prediction and whether the answer has been revealed.
Given = Mapping[str, tuple[int, bool]]


@dataclass(frozen=True, eq=False)
class _Answers(Control[Given]):
    def parse(self, text: str) -> Given:
        found = re.findall(r"([a-z]+\.\d):([0-3]):([01])", text)
        return {place: (int(guess), reveal == "1") for place, guess, reveal in found}

    def text(self, value: Given) -> str:
        return ";".join(f"{place}:{guess}:{int(reveal)}" for place, (guess, reveal) in value.items())


# No page has this control, so a shared link gives away no other step's answer.
ANSWERS = _Answers("answers", "Answers given", {})


def going_to(settings: Settings, lesson: str, step: int) -> dict[str, Any]:
    """Return the changes that put away this step's answer, and open another step as it was left."""
    answers = {
        **settings[ANSWERS],
        f"{settings[LESSON]}.{settings[STEP]}": (settings[GUESS], settings[REVEAL]),
    }
    guess, reveal = answers.get(f"{lesson}.{step}", (0, False))
    return {LESSON.key: lesson, STEP.key: step, GUESS.key: guess, REVEAL.key: reveal, ANSWERS.key: answers}
