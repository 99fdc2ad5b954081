"""The error for bad input, and helpers that quote a user's text and suggest options in its messages."""

import re
import shlex
from collections.abc import Callable, Mapping, Sequence

_MAX_SUGGESTIONS = 10


class InputError(ValueError):
    """A file or a setting cannot be used. The message names the value, the rule and the remedy."""


def printable(text: str, max_length: int = 200) -> str:
    """Return the text on one line, without control characters, and shortened if it is long."""
    clean = "".join(c if c.isprintable() else " " for c in text[:max_length])
    return clean + "…" if len(text) > max_length else clean


def quoted(text: str) -> str:
    """Quote a user's text for a message."""
    return f"'{printable(text, 70)}'"


def reword_options(message: str, reword: Callable[[list[list[str]]], str]) -> str:
    """Replace the command-line options that a message suggests in parentheses, for a user of a form.

    `reword` gets each alternative as a shell would split it, such as [["--n", "N"]].
    """

    def replaced(match: re.Match[str]) -> str:
        alternatives = re.split(r", or (?=--)", match[1])
        try:
            return f" ({reword([shlex.split(options) for options in alternatives])})"
        except ValueError:  # The parentheses are a user's own text, which only looks like options.
            return match[0]

    return re.sub(r" \((--(?:n N|build |column )(?:'[^']*'|\"'\"|[^()'])*+)\)", replaced, message)


def column_options(alternatives: Sequence[Mapping[str, str]]) -> str:
    """Write each alternative, a mapping from role to column, as options that can be pasted into a shell."""
    written = (
        " ".join(f"--column {shlex.quote(f'{role}={printable(name)}')}" for role, name in choice.items())
        for choice in alternatives[:_MAX_SUGGESTIONS]
    )
    return f"({', or '.join(written)})"


def set_column(role: str, *candidates: str) -> str:
    """Tell the user to choose a role's column, with the option for each column that could fill it."""
    options = column_options([{role: name} for name in candidates or ["NAME"]])
    return f"choose the column for {role} yourself {options}"


def unset_column(role: str) -> str:
    """Tell the user to leave a role without a column."""
    return f"choose no column for {role} (--column {role}=)"
