"""Keep the commands' output readable in any encoding.

Redirected output on Windows is cp1252, which has no Greek letters. There, θ is printed as "theta".
"""

import codecs
import io
import sys
import unicodedata

_ERROR_HANDLER = "selftrain.spell_out"

_SYMBOLS = {
    "−": "-", "–": "-", "—": "--", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!=",
    "∞": "inf", "√": "sqrt", "→": "->", "“": '"', "”": '"', "‘": "'", "’": "'", "⁻": "-",
}  # fmt: skip


def spell_out_missing_characters() -> None:
    """Make standard output and standard error spell out each character that their encoding lacks."""
    codecs.register_error(_ERROR_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_ERROR_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Return the replacement for the characters that could not be encoded, and the position after them."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    spelled = []
    for position in range(error.start, error.end):
        character = error.object[position]
        starts_exponent = _is_superscript(character) and not _is_superscript(error.object[:position][-1:])
        spelled.append(("^" if starts_exponent else "") + _in_ascii(character))
    return "".join(spelled), error.end


def _is_superscript(character: str) -> bool:
    return bool(character) and unicodedata.decomposition(character).startswith("<super>")


def _in_ascii(character: str) -> str:
    """Return a symbol's usual ASCII form or a Greek letter's name. Anything else becomes a Python escape."""
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    match unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", "SMALL", "LETTER", name]:
            return name.lower()
        case ["GREEK", "CAPITAL", "LETTER", name]:
            return name.capitalize()
    plain = unicodedata.normalize("NFKC", character)  # turns ₁ into 1, ² into 2 and … into three dots
    return plain.encode("ascii", "backslashreplace").decode("ascii")
