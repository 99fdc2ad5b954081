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
from contextlib import ExitStack
from pathlib import Path

import psutil

from selftrain_ui.settings import shared

from .driving import ROOT, Server, serving
from .load import PAGES as ALL_PAGES
from .load import Visitor

PAGES = ALL_PAGES[:5]  # release 0.2.0 has these

WARM_UP_MOVES = 6
WITHOUT_FULL_SIZE = (
    sys.executable,
    "-c",
    "import runpy, selftrain_ui.live.pool as pool; pool.LOAD_WITHOUT_FULL_SIZE = 0; "
    "runpy.run_module('selftrain_ui', run_name='__main__')",
)


async def cpu_seconds(server: Server, page: str, seed: int, moves: int) -> float:
    """Return the server's mean CPU time for a move on this page."""
    visitor, process = Visitor(page, random.Random(f"{page} {seed}")), psutil.Process(server.pid)
    async with visitor.connected(server) as socket:
        await visitor.redraw(socket)
        for move in range(-WARM_UP_MOVES, moves):
            if move == 0:
                start = sum(process.cpu_times()[:2])
            visitor.move(shared.MAIN[move % len(shared.MAIN)])
            await visitor.redraw(socket)
        return (sum(process.cpu_times()[:2]) - start) / moves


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
                [asyncio.run(cpu_seconds(server, page, seed, options.moves)) for server in servers]
                for seed in range(options.rounds)
            ]
            times = [sum(column) / options.rounds for column in zip(*rounds, strict=True)]
            means = [mean + time / len(PAGES) for mean, time in zip(means, times, strict=True)]
            print(f"{page or 'start':12}", *(f"{1000 * time:5.0f} ms" for time in times), flush=True)
    print(
        f"{'mean':12}", *(f"{1000 * mean:5.0f} ms" for mean in means), f"  ratio {means[0] / means[-1]:.2f}"
    )


if __name__ == "__main__":
    main()
