"""Five visitors use every page of a server that has 690 MB, under Community Cloud's forced options.

Each visitor opens every page in an order and with a seed of their own, so that they share no result, and
waits for its simulations. They open it twice: at the default size, and at a larger one. They also download
one page's report and interactive file. Memory is the resident size of all the server's processes.
"""

import argparse
import asyncio
import random
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from selftrain_ui.hosting import CLOUD_MEMORY_MB, MEMORY_VARIABLE
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.views.catalogue import VIEWS

from .driving import Server, serving
from .load import Visitor, peak_memory

# No browser takes part, so the usage statistics go nowhere.
HOST_COMMAND = (
    *(sys.executable, "-m", "streamlit", "run", "app.py"),
    *("--runner.fastReruns=true", "--client.showErrorDetails=false", "--browser.gatherUsageStats=true"),
    *("--server.runOnSave=true", "--server.enableXsrfProtection=true"),
)
LARGER = ({"n_w": 1500}, {"n_w": 3000}, {"p": 20_000}, {"n_w": 10_000}, PRESETS["Biobank scale"])
OPENED_WITH: dict[str, list[dict[str, object]]] = {
    "lessons": [{"reveal": 1}] * 2,
    "your-data": [{"data": "generated"}, {"data": "height"}],
}


@dataclass
class Tab(Visitor):
    """One open link, which notes whether its simulations have finished."""

    session_id: str = ""
    simulating: bool = False
    scale_model: bool = False

    def see(self, element: Element) -> None:
        kind, self.drawn = element.WhichOneof("type"), True
        if kind != "bidi_component":
            super().see(element)
        if kind == "html" and 'class="st-key-status"' in element.html.body:
            self.simulating, self.scale_model = (s in element.html.body for s in ("<progress", "Scale model"))

    async def use(self, server: Server, patience: float, *, download: bool) -> None:
        address, protocols = f"{server.url.replace('http', 'ws')}/_stcore/stream", [Subprotocol("streamlit")]
        async with connect(
            address, subprotocols=protocols, max_size=None, proxy=None, ping_interval=None
        ) as socket:
            await self.rerun(socket)
            self.session_id = (await receive(socket, "new_session")).new_session.initialize.session_id
            listener, deadline = asyncio.create_task(self.listen(socket)), time.monotonic() + patience
            await asyncio.wait_for(self.redrawn.wait(), 120)
            while self.simulating and time.monotonic() < deadline:
                await asyncio.sleep(0.2)
            for task in (tasks := (listener, *self.ticks.values())):
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            if download:
                await asyncio.wait_for(self.download_both(socket), 300)

    async def download_both(self, socket: ClientConnection) -> None:
        """Have the server make the report and the interactive file."""
        await self.rerun(socket)
        await receive(socket, "new_session")
        files = list[str]()
        while len(files) < 2:
            button = (await receive(socket, "delta")).delta.new_element.download_button
            files += [button.deferred_file_id] if button.deferred_file_id else []
        for file_id in files:
            message = BackMsg()
            request = message.backend_operation_request
            request.request_id = request.deferred_file.file_id = file_id
            request.session_id = self.session_id
            await socket.send(message.SerializeToString())
            reply = await receive(socket, "backend_operation_response")
            if not reply.backend_operation_response.deferred_file.url:
                self.errors.append(str(reply))


async def receive(socket: ClientConnection, kind: str) -> ForwardMsg:
    """Return the server's next message of this kind."""
    while True:
        if (message := ForwardMsg.FromString(await socket.recv(decode=False))).WhichOneof("type") == kind:
            return message


async def tour(server: Server, number: int, patience: float) -> list[Tab]:
    """Take one visitor through every page."""
    rng, tabs = random.Random(number), []
    for path in rng.sample(list(VIEWS), len(VIEWS)):
        for size, own in zip(({}, rng.choice(LARGER)), OPENED_WITH.get(path, [{}] * 2), strict=True):
            tab = Tab(path.removeprefix("start"), rng, query=urlencode(size | own | {"seed": number}))
            await tab.use(server, patience, download=path == "overfit" and not size)
            tabs.append(tab)
    return tabs


async def measure(server: Server, visitors: int, patience: float) -> int:
    """Run the tours, print what the visitors got, and return the highest sum of resident sizes."""
    everyone = asyncio.gather(*(tour(server, number, patience) for number in range(visitors)))
    process, peak = psutil.Process(server.pid), await peak_memory(server, everyone, every=0.05)
    tabs = [tab for one in everyone.result() for tab in one]
    errors = [error for tab in tabs for error in tab.errors]
    errors += ["a traceback in the log"] * server.log.read_text().count("Traceback")
    print(f"{visitors} visitors opened {len(tabs)} links, with {len(errors)} errors", *errors[:3])
    print(f"  {sum(tab.simulating for tab in tabs)} were still simulating when left after {patience:g} s")
    print(f"  {sum(tab.scale_model and not tab.simulating for tab in tabs)} ended on a scale model")
    print(f"  the server used {sum(process.cpu_times()[:2]):.0f} s of CPU")
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--megabytes", type=int, default=CLOUD_MEMORY_MB, help="what the server is told; 8000 is a control"
    )
    parser.add_argument("--visitors", type=int, default=5)
    parser.add_argument("--patience", type=float, default=60, help="seconds before a visitor moves on")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        # With an empty cache the kernels are compiled, as on a new host, which takes more memory.
        env = {MEMORY_VARIABLE: str(options.megabytes), "NUMBA_CACHE_DIR": folder}
        with serving(Path(folder, "log"), HOST_COMMAND, env=env) as server:
            peak = asyncio.run(measure(server, options.visitors, options.patience))
    print(f"  peak memory {peak / 1e6:.0f} MB, of the {options.megabytes} MB that it was told")


if __name__ == "__main__":
    main()
