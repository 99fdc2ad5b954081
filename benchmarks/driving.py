"""Starting the dashboard on loopback, and Chromium to look at it. The browser tests use these too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Playwright

ROOT = Path(__file__).parent.parent
SELFTRAIN = (sys.executable, "-m", "selftrain_ui")

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@dataclass(frozen=True)
class Server:
    url: str
    pid: int
    log: Path

    def highest_resident_size(self) -> int:
        """Linux's own record in bytes, which catches a peak between two samples. It is 0 elsewhere."""
        status = Path(f"/proc/{self.pid}/status")
        record = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
        return 1024 * int(record[1]) if record else 0


@contextmanager
def serving(
    log: Path,
    command: Sequence[str] = SELFTRAIN,
    *,
    base: str = "",
    cwd: Path = ROOT,
    env: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """Run a command that takes Streamlit's options, on a free port, until the block ends."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = [f"--server.port={port}", "--server.headless=true", f"--server.baseUrlPath={base}"]
    url = f"http://127.0.0.1:{port}/{base}".rstrip("/")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, *options], cwd=cwd, env={**os.environ, **(env or {})}, stdout=output, stderr=output
        )
    try:
        for _ in range(600):
            if process.poll() is not None:
                break
            try:
                direct.open(f"{url}/_stcore/health", timeout=5).close()
            except OSError:
                time.sleep(0.1)
            else:
                yield Server(url, process.pid, log)
                return
        raise RuntimeError(f"The server did not start:\n{log.read_text()}")
    finally:
        process.kill()
        process.wait()


def chromium_options() -> dict[str, Any]:
    """How to launch the Chromium or Chrome on PATH, or else Playwright's own."""
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chromium-headless-shell"))
    return {"executable_path": next(filter(None, found), None), "args": _QUIET}


def chromium(playwright: Playwright) -> Browser:
    """Launch that browser."""
    return playwright.chromium.launch(**chromium_options())
