"""A class on loopback: each visitor holds a real websocket session and moves a main control every 5 s.

Visitors are spread over the first five pages, at the default size, and answer the page's requests for
ticks as a browser does. Times run from sending the move: for theory until the whole new page has arrived, and
for points until every chart of the page that ends up with simulated points has them.
"""

import argparse
import asyncio
import json
import random
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from selftrain_ui.settings import forecast, shared
from selftrain_ui.settings.kinds import Number
from selftrain_ui.views.catalogue import VIEWS

from .driving import Server, serving

PAUSE = 5.0
PAGES = ("", "theory", "overfit", "choice", "populations", "forecast")
NO_PREVIEW = {"selftrain-choice-regret"}  # Regret depends on the size itself, so no scale model stands in.


@dataclass
class Visitor:
    """What a browser tab holds, and the times of its redraws."""

    page: str
    rng: random.Random
    ids: dict[str, str] = field(default_factory=dict)
    widgets: dict[str, WidgetState] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)
    ticks: dict[str, asyncio.Task[None]] = field(default_factory=dict)
    drawn: bool = False
    redrawn: asyncio.Event = field(default_factory=asyncio.Event)
    script: str = ""
    query: str = ""
    moved: float = 0.0
    first_points: dict[str, float] = field(default_factory=dict)
    charts_with_points: set[str] = field(default_factory=set)
    full_size: bool = False
    times: list[float] = field(default_factory=list)
    point_times: list[float] = field(default_factory=list)
    finished: list[bool] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    @property
    def sliders(self) -> tuple[Number, ...]:
        return forecast.SLIDERS if self.page == "forecast" else shared.MAIN

    @asynccontextmanager
    async def connected(self, server: Server) -> AsyncIterator[ClientConnection]:
        """Open a session, and answer the server's messages until the block ends."""
        address = f"{server.url.replace('http', 'ws')}/_stcore/stream"
        async with connect(
            address,
            subprotocols=[Subprotocol("streamlit")],
            max_size=None,
            proxy=None,
            open_timeout=120,
            ping_interval=None,
        ) as socket:
            listener = asyncio.create_task(self.listen(socket))
            try:
                yield socket
            finally:  # a dropped connection counts once, as this visitor's error
                tasks = (listener, *self.ticks.values())
                for task in tasks:
                    task.cancel()
                await asyncio.gather(*tasks, return_exceptions=True)

    async def attend(self, server: Server, seconds: float) -> None:
        await asyncio.sleep(self.rng.uniform(0, PAUSE))
        async with self.connected(server) as socket:
            start = time.monotonic()
            await self.redraw(socket)
            for move in range(1, int(seconds / PAUSE) + 1):
                await asyncio.sleep(start + move * PAUSE - time.monotonic())
                if move > 1:
                    self.record()
                self.move(self.rng.choice(self.sliders))
                self.times.append(await self.redraw(socket))
            if self.times:
                await asyncio.sleep(self.moved + PAUSE - time.monotonic())
                self.record()

    def record(self) -> None:
        """What the last move had brought when the next one was due."""
        arrivals = (self.first_points.get(name, np.inf) for name in self.charts_with_points - NO_PREVIEW)
        self.point_times.append(max(arrivals, default=np.inf))
        self.finished.append(self.full_size)

    def move(self, control: Number) -> None:
        """To a random place within reach of the default: up to 4 stops, or 0.4."""
        if control.stops:
            at = control.stops.index(control.default)
            places = list(control.stops[max(at - 4, 0) : at + 5])
        else:
            places = [
                v for v in (round(control.default + i / 100, 2) for i in range(-40, 41)) if v <= control.high
            ]
        value = self.values[control.key] = self.rng.choice(
            [v for v in places if v != self.values.get(control.key, control.default)]
        )
        state = self.widgets[control.key] = WidgetState(id=self.ids[control.key])
        if control.stops:
            state.string_array_value.data.append(control.shown(value))
        else:
            state.double_array_value.data.append(value)

    async def redraw(self, socket: ClientConnection) -> float:
        self.redrawn.clear()
        self.drawn, self.full_size, self.first_points, self.moved = False, False, {}, time.monotonic()
        await self.rerun(socket)
        await asyncio.wait_for(self.redrawn.wait(), 120)
        return time.monotonic() - self.moved

    async def rerun(self, socket: ClientConnection, fragment: str = "") -> None:
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.page_script_hash, state.query_string = self.page, self.script, self.query
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        state.widget_states.widgets.extend(self.widgets.values())
        await socket.send(message.SerializeToString())

    async def tick(self, socket: ClientConnection, fragment: str, interval: float) -> None:
        while True:
            await asyncio.sleep(interval)
            await self.rerun(socket, fragment)

    async def listen(self, socket: ClientConnection) -> None:
        while True:
            message = ForwardMsg.FromString(await socket.recv(decode=False))
            kind = message.WhichOneof("type")
            if kind == "navigation":  # a full run, which ends the earlier run's ticks
                self.script = message.navigation.page_script_hash
                while self.ticks:
                    self.ticks.popitem()[1].cancel()
            elif kind == "auto_rerun" and (fragment := message.auto_rerun.fragment_id) not in self.ticks:
                self.ticks[fragment] = asyncio.create_task(
                    self.tick(socket, fragment, message.auto_rerun.interval)
                )
            elif kind == "page_info_changed":
                self.query = message.page_info_changed.query_string
            elif kind == "script_finished" and self.drawn:
                self.redrawn.set()
            elif kind == "delta":
                self.see(message.delta.new_element)

    def see(self, element: Element) -> None:
        kind = element.WhichOneof("type")
        if kind == "slider":
            self.ids[element.slider.id.partition("control_")[2].partition("--")[0]] = element.slider.id
        elif kind in ("exception", "alert") or (kind == "html" and "Stopped." in element.html.body):
            self.errors.append(str(element))
        elif kind == "bidi_component" and element.bidi_component.component_name.endswith("chart"):
            sent = element.bidi_component  # Release 0.2.0, which benchmarks.move may visit, sends JSON.
            text = sent.bytes.decode() or json.loads(sent.json)["json"]
            chart = json.loads(text)["state"] if sent.bytes else json.loads(text)
            shown = dict(zip(VIEWS[self.page or "start"].controls, chart["revision"].split(), strict=False))
            if all(shown[c] == c.text(self.values.get(c.key, c.default)) for c in self.sliders):
                self.drawn, self.full_size = True, not chart["pending"] and "scale model" not in text
                if '"role": "simulation"' in text or '"role":"simulation"' in text:
                    self.charts_with_points.add(chart["file"])
                    self.first_points.setdefault(chart["file"], time.monotonic() - self.moved)


async def peak_memory(server: Server, until: asyncio.Future[Any], *, every: float) -> int:
    """Return the highest sum of the server's resident sizes, sampled at intervals of `every` seconds."""
    process, peak = psutil.Process(server.pid), 0
    while not until.done():
        sizes = (one.as_dict(["memory_info"])["memory_info"] for one in (process, *process.children(True)))
        peak = max(peak, sum(size.rss for size in sizes if size))
        await asyncio.sleep(every)
    return max(peak, server.highest_resident_size())


async def lesson(server: Server, count: int, seconds: float) -> None:
    await Visitor("", random.Random(-1)).attend(server, 0)  # the teacher has opened it
    visitors = [Visitor(PAGES[i % len(PAGES)], random.Random(i)) for i in range(count)]
    everyone = asyncio.gather(
        *(visitor.attend(server, seconds) for visitor in visitors), return_exceptions=True
    )
    process, peak = psutil.Process(server.pid), await peak_memory(server, everyone, every=0.1)
    errors = [repr(end) for end in everyone.result() if end] + [
        e for visitor in visitors for e in visitor.errors
    ]
    errors += ["a traceback in the log"] * server.log.read_text().count("Traceback")
    times = [value for visitor in visitors for value in visitor.times]
    median, slow = np.percentile(times, [50, 95])
    print(f"{count} visitors, {len(times)} moves: theory in {median:.2f} s (median), {slow:.2f} s (95%)")
    print(f"  peak memory {peak / 1e9:.2f} GB, {len(errors)} errors", *errors[:3])
    in_time = np.mean([wait <= 1 for visitor in visitors for wait in visitor.point_times])
    full_size = np.mean([finished for visitor in visitors for finished in visitor.finished])
    print(
        f"  {in_time:.0%} of moves got points within 1 s, and {full_size:.0%} the full size before the next"
    )
    print(f"  the server used {sum(process.cpu_times()[:2]):.0f} s of CPU")
    await asyncio.sleep(8)
    print(f"  8 s after everyone has left, the server uses {process.cpu_percent(2):.0f}% of a core")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, nargs="+", default=[30, 60, 100])
    parser.add_argument("--seconds", type=float, default=120)
    options = parser.parse_args()
    for count in options.visitors:
        with tempfile.TemporaryDirectory() as folder, serving(Path(folder, "log")) as server:
            asyncio.run(lesson(server, count, options.seconds))


if __name__ == "__main__":
    main()
