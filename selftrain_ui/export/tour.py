"""A tour: pages with sliders in one HTML file that works offline. `assets/tour.js` shows it.

The file computes nothing. It holds the finished page at each stop of each slider.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any
from urllib.parse import urlencode

from ..cards import View
from ..figures.style import ON_DARK
from ..figures.typeset import as_html
from ..settings import shared
from ..settings.kinds import Choice, Control, Flag, Number
from ..settings.moves import moved
from ..settings.populations import of_absent_populations
from ..settings.values import Settings
from .library import DRAWING_SCRIPTS, asset, chart_library
from .report import CITATION

Json = dict[str, Any]

_DIGITS = 6  # significant digits of each number drawn
_SHORTEST_SHARED = 24  # characters of JSON; a reference to anything shorter saves too little
_ALWAYS_NAMED = (*shared.MAIN, shared.P, shared.REPLICATES, shared.SEED)
_OWN_NAMED = 2  # a page's first sliders are named even at their defaults
_STYLE_SHEETS = ("page", "chart", "lessons", "start", "tour")
_SCRIPTS = (*DRAWING_SCRIPTS, "card", "tour_charts", "tour_address", "tour")


@dataclass(frozen=True, eq=False)
class Scene:
    """A view at its opening settings, and the stops of each slider. One slider moves at a time."""

    view: View
    settings: Settings
    sliders: Mapping[Control[Any], Sequence[Any]] = field(default_factory=dict)

    def along(self, control: Control[Any]) -> list[Settings]:
        """Return the settings at each stop of one slider."""
        return [moved(self.settings, {control.key: value}) for value in self.sliders[control]]

    def link(self, settings: Settings) -> str:
        """Return the dashboard's link to a stop. Stops with the same link are the same."""
        return f"{self.view.path}?{urlencode(self.view.link(settings))}"

    @property
    def stops(self) -> dict[str, Settings]:
        """The settings of every stop, by its link."""
        every = [one for control in self.sliders for one in self.along(control)] or [self.settings]
        return {self.link(one): one for one in every}


@dataclass(frozen=True, eq=False)
class Page:
    """One page of a tour, or one screen of a lesson.

    Attributes
    ----------
    menu
        Its entry in the menu. The screens of a lesson share one.
    place
        The keys that its address has after the path, to tell it from the other screens of the lessons.
    before
        What a lesson's step shows until its answer is revealed.
    lesson
        The step's question or the recap, as `views/learn/lesson_html.py` writes them for a tour.
    """

    menu: str
    scene: Scene
    place: Mapping[str, str] = field(default_factory=dict)
    before: Scene | None = None
    lesson: Json | None = None

    @property
    def scenes(self) -> list[Scene]:
        return [self.before, self.scene] if self.before else [self.scene]


def stops_of(pages: Iterable[Page]) -> dict[str, tuple[View, Settings]]:
    """Return every distinct stop of these pages, by its link."""
    scenes = [scene for page in pages for scene in page.scenes]
    return {link: (scene.view, settings) for scene in scenes for link, settings in scene.stops.items()}


def tour_html(title: str, pages: Sequence[Page], drawn: Mapping[str, Json], remark: str = "") -> str:
    """Return the file. `drawn` has each of `stops_of(pages)` as `drawn_stop` gives it."""
    listed = [
        {
            "path": path,
            "place": page.place,
            "menu": as_html(page.menu),
            "lesson": page.lesson,
            "large": page.scene.settings[shared.PRESENT],
            "before": page.before and _sliders(page.before, drawn),
            "sliders": _sliders(page.scene, drawn),
        }
        for page, path in zip(pages, _paths(pages), strict=True)
    ]
    styles = "".join(asset(f"{name}.css") for name in _STYLE_SHEETS)
    credit = as_html(
        f"{remark} Any bands are ±2 standard errors. Made with selftrain. Method: {CITATION}.".strip()
    )
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{styles}</style></head>
<body>{asset("tour.html").format(title=escape(title), credit=credit)}
<script type="application/json" id="data">{_packed(listed)}</script>
<script>{chart_library(_SCRIPTS)}</script></body></html>
"""


def _paths(pages: Sequence[Page]) -> list[str]:
    """Return each page's path. A page that comes again is numbered, as in theory-2."""
    places = [(page.scene.view.path, page.place) for page in pages]
    repeats = [places[: index + 1].count(place) for index, place in enumerate(places)]
    return [path if n == 1 else f"{path}-{n}" for (path, _), n in zip(places, repeats, strict=True)]


def _sliders(scene: Scene, drawn: Mapping[str, Json]) -> list[Json]:
    """Describe each slider. A scene that has none gets one with a single stop and no key."""
    if not scene.sliders:
        stop = {"value": "", "label": "", "page": drawn[scene.link(scene.settings)]}
        return [{"key": "", "label": "", "opening": 0, "fixed": _fixed(scene, None), "stops": [stop]}]
    return [
        {
            "key": control.key,
            "label": as_html(control.label),
            "opening": values.index(scene.settings[control]) if scene.settings[control] in values else 0,
            "fixed": _fixed(scene, control),
            "stops": [
                {"value": control.text(v), "label": _label(control, v), "page": drawn[scene.link(settings)]}
                for v, settings in zip(values, scene.along(control), strict=True)
            ],
        }
        for control, values in scene.sliders.items()
    ]


def _label(control: Control[Any], value: Any) -> str:
    if isinstance(control, Flag):
        return "on" if value else "off"
    if isinstance(control, Choice):
        return as_html(control.options[value])
    return control.shown(value) if isinstance(control, Number) else escape(control.text(value))


def _fixed(scene: Scene, control: Control[Any] | None) -> str:
    """Name the settings that stay as they are while this slider moves."""
    view, settings = scene.view, scene.settings
    always_named = (
        *_ALWAYS_NAMED,
        *view.in_sidebar,
        *(c for c in view.own[:_OWN_NAMED] if isinstance(c, Number)),
    )
    named = [c for c in view.controls if c in (*always_named, *scene.sliders) or settings[c] != c.default]
    unused = {control, *view.place, *view.ignores(settings), *of_absent_populations(settings)}
    at_stops = scene.along(control) if control else []
    fixed = [c for c in named if c not in unused and all(one[c] == settings[c] for one in at_stops)]
    return as_html(f"Fixed: {settings.described(fixed)}.") if fixed else ""


def _packed(pages: list[Json]) -> str:
    """Return compact JSON, with its numbers rounded, that cannot close the script element around it.

    Stops repeat their grids, styles and whole curves. So each distinct value stands once in "shared", and
    {"$": its index} stands in its place.
    """
    indices: dict[str, int] = {}

    def pack(value: Any) -> str:
        if isinstance(value, float):
            return json.dumps(float(f"{value:.{_DIGITS}g}"), allow_nan=False).removesuffix(".0")
        if isinstance(value, Mapping):
            text = "{" + ",".join(f"{json.dumps(key)}:{pack(item)}" for key, item in value.items()) + "}"
        elif isinstance(value, list | tuple):
            text = "[" + ",".join(map(pack, value)) + "]"
        else:
            text = json.dumps(value, ensure_ascii=False)
        return text if len(text) < _SHORTEST_SHARED else f'{{"$":{indices.setdefault(text, len(indices))}}}'

    top = pack(pages)
    text = f'{{"pages":{top},"onDark":{json.dumps(ON_DARK)},"shared":[{",".join(indices)}]}}'
    return text.replace("</", "<\\/").replace("<!--", "\\u003c!--")
