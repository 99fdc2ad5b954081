"""`selftrain serve`: start the dashboard for a room."""

import argparse
import os
import signal
from importlib.metadata import distribution

from ..hosting import UPLOADS_VARIABLE, network_addresses, uploads_switch
from ..paths import ROOT


def main(arguments: list[str]) -> int:
    """Run the command on the arguments that follow `serve`, and return its exit status."""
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
    # A served copy often stands behind a proxy, so even visitors who seem to be local get no upload form.
    try:
        uploads = options.uploads or bool(uploads_switch())
    except ValueError as error:
        parser.error(str(error))
    os.environ[UPLOADS_VARIABLE] = str(int(uploads))
    print(announcement(options.address, options.port, options.base, uploads=uploads), flush=True)
    server_options = {
        "port": options.port,
        "address": options.address,
        "baseUrlPath": options.base,
        "headless": "true",
    }
    flags = [f"--server.{name}={value}" for name, value in server_options.items()]
    return start_dashboard([*flags, "--logger.hideWelcomeMessage=true", *others])


def announcement(address: str, port: int, base: str, *, uploads: bool) -> str:
    """Return the text that tells the presenter which address to hand out."""
    hosts = network_addresses() if address == "0.0.0.0" else [f"[{address}]" if ":" in address else address]
    links = [f"    http://{host}:{port}/{base.strip('/')}" for host in hosts or ["127.0.0.1"]]
    first = "Hand out this address:" if hosts else "This machine is on no network, so only it can open:"
    others = ["This machine is on several networks. If students cannot open that, try:", *links[1:]]
    last = f"Uploads are {'on' if uploads else 'off'}. There is no password. Press Ctrl+C to stop."
    return "\n".join([first, links[0], *(others if links[1:] else []), last])


def start_dashboard(options: list[str]) -> int:
    """Run Streamlit on app.py with these options, until it is stopped."""
    from ..shell import internals

    internals.leave_configuration_unwatched()
    streamlit = distribution("streamlit").entry_points["streamlit"].load()  # the `streamlit` command itself
    if callable(signal.getsignal(signal.SIGINT)):  # The server must stop in order, and delete its uploads.
        signal.signal(signal.SIGINT, signal.default_int_handler)
    return int(streamlit(["run", str(ROOT / "app.py"), *options], prog_name="selftrain") or 0)
