"""The server's CPU time for one move of a slider, beside that of another checkout in the same run.

One visitor on each of the first five pages moves the main controls in turn, to the same random values on both
servers, which take turns. A move is the new page with its first points. Neither server goes on to
simulate the full size, whose share of the time would depend on how soon the next move came.
"""

import argparse
import asyncio
import random
import sys
import tempfile
from collections.abc import Sequence
from contextlib import AsyncExitStack, ExitStack
from pathlib import Path

import psutil

from selftrain_ui.settings import shared
from selftrain_ui.settings.kinds import Number

from .driving import ROOT, Server, serving
from .load import PAGES as ALL_PAGES
from .load import Visitor

PAGES = ALL_PAGES[:5]  # release 0.2.0 has these

WITHOUT_FULL_SIZE = (
    sys.executable,
    "-c",
    "import runpy, selftrain_ui.live.pool as pool; pool.LOAD_WITHOUT_FULL_SIZE = 0; "
    "runpy.run_module('selftrain_ui', run_name='__main__')",
)


async def cpu_seconds(servers: Sequence[Server], page: str, seed: int, moves: int) -> list[float]:
    """Return each server's mean CPU time for a move on this page.

    The servers take turns of one move of each control, so that a slow spell of the machine falls on both.
    """
    visitors = [Visitor(page, random.Random(f"{page} {seed}")) for _ in servers]
    async with AsyncExitStack() as stack:
        sockets = [
            await stack.enter_async_context(visitor.connected(server))
            for visitor, server in zip(visitors, servers, strict=True)
        ]

        async def take_turns(controls: Sequence[Number]) -> None:
            for visitor, socket in zip(visitors, sockets, strict=True):
                for control in controls:
                    visitor.move(control)
                    await visitor.redraw(socket)

        for visitor, socket in zip(visitors, sockets, strict=True):
            await visitor.redraw(socket)
        await take_turns(shared.MAIN)  # to warm up
        before = [_cpu_seconds_so_far(server) for server in servers]
        for done in range(0, moves, len(shared.MAIN)):
            await take_turns(shared.MAIN[: moves - done])
        return [
            (_cpu_seconds_so_far(one) - start) / moves for one, start in zip(servers, before, strict=True)
        ]


def _cpu_seconds_so_far(server: Server) -> float:
    return sum(psutil.Process(server.pid).cpu_times()[:2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="another checkout, which runs in this environment")
    parser.add_argument("--moves", type=int, default=24)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with ExitStack() as stack:
        logs = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        servers = [
            stack.enter_context(serving(logs / str(i), WITHOUT_FULL_SIZE, cwd=root))
            for i, root in enumerate(filter(None, (ROOT, options.against)))
        ]
        means = [0.0] * len(servers)
        for page in PAGES:
            rounds = [
                asyncio.run(cpu_seconds(servers, page, seed, options.moves)) for seed in range(options.rounds)
            ]
            times = [sum(column) / options.rounds for column in zip(*rounds, strict=True)]
            means = [mean + time / len(PAGES) for mean, time in zip(means, times, strict=True)]
            print(f"{page or 'start':12}", *(f"{1000 * time:5.0f} ms" for time in times), flush=True)
    print(
        f"{'mean':12}", *(f"{1000 * mean:5.0f} ms" for mean in means), f"  ratio {means[0] / means[-1]:.2f}"
    )


if __name__ == "__main__":
    main()
