"""The server's CPU time for one move of a slider, beside that of another checkout in the same run.

One visitor on each of the first five pages moves the main controls in turn, to the same random values on both
servers, which take turns. A move is the new page with its first points. The threads that go on to simulate
the full size are not counted. Linux tells them apart by their lower priority.
"""

import argparse
import asyncio
import os
import random
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from selftrain_ui.settings import shared

from .driving import ROOT, Server, serving
from .load import PAGES, Visitor

WARM_UP_MOVES = 6


def foreground_seconds(server: Server) -> float:
    """Return the CPU time that the server has used so far, less that of its full-size simulations."""
    process = psutil.Process(server.pid)
    background = 0.0
    for thread in process.threads():
        with suppress(OSError):  # a page's thread may have ended
            if os.getpriority(os.PRIO_PROCESS, thread.id) > process.nice():
                background += thread.user_time + thread.system_time
    return sum(process.cpu_times()[:2]) - background


async def cpu_seconds(server: Server, page: str, seed: int, moves: int) -> float:
    """Return the server's mean CPU time for a move on this page."""
    visitor = Visitor(page, random.Random(f"{page} {seed}"))
    async with visitor.connected(server) as socket:
        await visitor.redraw(socket)
        for move in range(-WARM_UP_MOVES, moves):
            if move == 0:
                start = foreground_seconds(server)
            visitor.move(shared.MAIN[move % len(shared.MAIN)])
            await visitor.redraw(socket)
        return (foreground_seconds(server) - start) / moves


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="another checkout, which runs in this environment")
    parser.add_argument("--moves", type=int, default=24)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with ExitStack() as stack:
        logs = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        servers = [
            stack.enter_context(serving(logs / str(i), cwd=root, env={"PYTHONPATH": str(root)}))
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
