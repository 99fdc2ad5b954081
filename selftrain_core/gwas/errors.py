"""The one error for bad input, and how messages quote what a user wrote."""

import re


class InputError(ValueError):
    """A file or a setting cannot be used. The message names the value, the rule and the remedy."""


def printable(text: str, most: int = 200) -> str:
    """Text on one line, without control characters."""
    clean = "".join(c if c.isprintable() else " " for c in text[:most])
    return clean + "…" * (len(text) > most)


def quoted(text: str) -> str:
    return f"'{printable(text, 70)}'"


def without_flags(message: str) -> str:
    """A message for someone who has a form and not a command line."""
    return re.sub(r" \(--(n N|column \w+=\w*)\)", "", message)


def set_column(role: str) -> str:
    """The remedy for a column that was taken for the wrong thing."""
    return f"choose the column for {role} yourself (--column {role}=NAME)"


def unset_column(role: str) -> str:
    return f"choose no column for {role} (--column {role}=)"
