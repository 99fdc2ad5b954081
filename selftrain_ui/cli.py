"""The `selftrain` command."""

import argparse
import os
import sys
from importlib import import_module

_UPLOADS_VARIABLE = "SELFTRAIN_UPLOADS"

USAGE = """\
usage: selftrain [STREAMLIT OPTIONS]   start the dashboard on this machine, e.g. --server.port 8600
       selftrain serve [OPTIONS]       serve a room, and print the address to hand out
       selftrain tune OPTIONS          self-train a score from a GWAS file and a reference panel
       selftrain reproduce --out DIR   write the paper's Figures 1 and 2

Add --help after a command for its options. `streamlit run --help` lists Streamlit's."""


def uploads_on() -> bool:
    """Whether the Your data page is offered. `selftrain serve` turns it off unless asked."""
    return os.environ.get(_UPLOADS_VARIABLE) != "0"


def main(argv: list[str] | None = None) -> int:
    """Run a command, or start the dashboard."""
    arguments = sys.argv[1:] if argv is None else argv
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if command in ("-h", "--help"):
        print(USAGE)
        return 0
    if command in ("tune", "reproduce"):
        return int(import_module(f"selftrain_ui.{command}_command").main(rest))
    if command == "serve":
        return _serve(rest)
    if command and not command.startswith("-"):
        print(f"selftrain: {command!r} is not a command.\n\n{USAGE}", file=sys.stderr)
        return 2
    return _streamlit(arguments)


def _serve(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="selftrain serve",
        description="Serve the dashboard to everyone on your network. Other options go to Streamlit.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--uploads", action="store_true", help="let visitors upload files on the Your data page"
    )
    parser.add_argument("--server.port", dest="port", type=int, default=8501, help="default: 8501")
    parser.add_argument(
        "--server.address", dest="address", default="0.0.0.0", help="default: every interface"
    )
    parser.add_argument("--server.baseUrlPath", dest="base", default="", help="a path to serve under")
    options, others = parser.parse_known_args(arguments)
    os.environ[_UPLOADS_VARIABLE] = str(int(options.uploads))
    print(announcement(options.address, options.port, options.base, uploads=options.uploads), flush=True)
    fixed = {
        "port": options.port,
        "address": options.address,
        "baseUrlPath": options.base,
        "headless": "true",
    }
    if not options.uploads:
        fixed["maxUploadSize"] = 1
    return _streamlit(
        [*(f"--server.{k}={v}" for k, v in fixed.items()), "--logger.hideWelcomeMessage=true", *others]
    )


def announcement(address: str, port: int, base: str, *, uploads: bool) -> str:
    """What the teacher reads out."""
    from .server import network_addresses

    hosts = network_addresses() if address == "0.0.0.0" else [f"[{address}]" if ":" in address else address]
    links = [f"    http://{host}:{port}/{base.strip('/')}" for host in hosts or ["127.0.0.1"]]
    first = "Hand out this address:" if hosts else "This machine is on no network, so only it can open:"
    others = ["This machine is on several networks. If students cannot open that, try:", *links[1:]]
    last = f"Uploads are {'on' if uploads else 'off'}. There is no password. Press Ctrl+C to stop."
    return "\n".join([first, links[0], *(others if links[1:] else []), last])


def _streamlit(options: list[str]) -> int:
    from streamlit.web.cli import main as streamlit

    from .server import ROOT

    return int(streamlit(["run", str(ROOT / "app.py"), *options], prog_name="selftrain") or 0)
