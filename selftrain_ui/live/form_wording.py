"""Word the library's messages for the upload form. They suggest a command's options, and it has fields."""

import re

from selftrain_core.gwas import quoted, reword_options
from selftrain_core.gwas.io import ROLES

COLUMNS_SECTION = "Correct the columns"
OPTIONS_SECTION = "Genome build, trait and variants to keep"

_ROLE = rf"\b(?:{'|'.join(ROLES)})\b"
_NAMED_ROLES = re.compile(rf"(?<=column for ){_ROLE}(?: and {_ROLE})*(?=(?: yourself)? \(--column )")


def for_the_form(message: str) -> str:
    """Name the form's fields in place of the message's options and roles."""
    named = _NAMED_ROLES.sub(lambda roles: " and ".join(map(_menu, roles[0].split(" and "))), message)
    return reword_options(named, lambda alternatives: _where_to_set(alternatives, named))


def _menu(role: str) -> str:
    return f"“{ROLES.get(role, role)}”"


def _where_to_set(alternatives: list[list[str]], message: str) -> str:
    """Say where the form takes these options, and which columns the message suggests."""
    flag = alternatives[0][0]
    if flag == "--n":
        return "in the box “Sample size”"
    if flag == "--build":
        return f"under “{OPTIONS_SECTION}”"
    choices = [dict(option.partition("=")[::2] for option in words[1::2]) for words in alternatives]
    first, *others = {role for choice in choices for role in choice} or [""]
    is_named = not others and _menu(first) in message
    suggested = [
        " with ".join(
            quoted(name) + ("" if is_named else f" for {_menu(role)}") for role, name in choice.items()
        )
        for choice in choices
        if not {"", "NAME"} & set(choice.values())
    ]
    return f"under “{COLUMNS_SECTION}”" + (f", try {', or '.join(suggested)}" if suggested else "")
