"""The `selftrain` command, which starts the dashboard or hands over to a subcommand."""

import sys
from importlib import import_module

from .console import spell_out_missing_characters
from .interrupt import exit_on_interrupt

SUBCOMMANDS = ("serve", "tune", "tour", "export", "reproduce")

USAGE = """\
usage: selftrain [STREAMLIT OPTIONS]   start the dashboard on this machine, e.g. --server.port 8600
       selftrain serve [OPTIONS]       serve a room, and print the address to hand out
       selftrain tune OPTIONS          self-train a score from a GWAS file and a reference panel
       selftrain tour --out FILE       write the main pages and the lessons as one HTML file
       selftrain export LINK OPTIONS   write a page as one interactive HTML file
       selftrain reproduce --out DIR   write the paper's Figures 1 and 2
       selftrain --version             print the version

Add --help after a command for its options. `streamlit run --help` lists Streamlit's."""


def main(argv: list[str] | None = None) -> int:
    """Run a subcommand or start the dashboard, and return the exit status."""
    spell_out_missing_characters()
    arguments = sys.argv[1:] if argv is None else argv
    command = arguments[0] if arguments else ""
    name = f"selftrain {command}" if command in SUBCOMMANDS else "selftrain"
    try:
        with exit_on_interrupt(name):
            return _run(command, arguments)
    except MemoryError:
        print(f"{name}: Out of memory. Close other programs, or use smaller settings.", file=sys.stderr)
        return 1


def _run(command: str, arguments: list[str]) -> int:
    # The numerical libraries are imported only when they are needed, so that --help answers at once.
    if command in ("-h", "--help"):
        print(USAGE)
        return 0
    if command == "--version":
        from selftrain_core import __version__

        print(f"selftrain {__version__}")
        return 0
    if command in SUBCOMMANDS:
        return int(import_module(f".{command}", __package__).main(arguments[1:]))
    if command and not command.startswith("-"):
        print(f"selftrain: {command!r} is not a command.\n\n{USAGE}", file=sys.stderr)
        return 2
    from .serve import start_dashboard

    return start_dashboard(arguments)
