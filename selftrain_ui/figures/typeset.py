"""Typeset the symbols that the source spells as plain text, such as n_w, r_g and ρ_{n_w}."""

import re
from functools import lru_cache
from html import escape

# A one-letter symbol with a known subscript. Link keys such as n_w_2 and p_over_n are left as they are.
_SHORT = re.compile(r"(?<![A-Za-z0-9_])([A-Za-zρΣ])_(w|v|tr|g|ST|eff|[ijk1-5])(?![A-Za-z0-9_])")
_BRACED = re.compile(r"_\{([^{}]*)\}")
_UNICODE = dict(zip("vtrijk12345", "ᵥₜᵣᵢⱼₖ₁₂₃₄₅", strict=True))


@lru_cache(maxsize=2048)
def with_subscripts(markup: str) -> str:
    """Add <sub> tags to text that is already HTML, or a Plotly label."""
    if "_" not in markup:
        return markup
    return _SHORT.sub(r"\1<sub>\2</sub>", _BRACED.sub(r"<sub>\1</sub>", markup))


def as_html(text: str) -> str:
    """Escape plain text and typeset it. A short equation is kept on one line."""
    return re.sub(r" ([=≤≈]) ", "\u00a0\\1\u00a0", with_subscripts(escape(text)))


@lru_cache(maxsize=512)
def as_markdown(text: str) -> str:
    """Typeset plain text for a widget's label or help.

    Markdown has no subscripts, so they are written as emphasis, which page.css draws lowered.
    """
    literal = text.replace("*", r"\*")
    return _SHORT.sub(r"\1*\2*", _BRACED.sub(r"*\1*", literal))


@lru_cache(maxsize=512)
def as_option(label: str) -> str:
    """Typeset an entry of a drop-down list, which takes no markup.

    Unicode has no subscript w or g, so "n_w · reference panel size" loses its symbol instead.
    """

    def lowered(match: re.Match[str]) -> str:
        letters = [_UNICODE.get(letter, "") for letter in match[2]]
        return match[1] + "".join(letters) if all(letters) else match[0]

    label = _SHORT.sub(lowered, label)
    symbol, separator, name = label.partition(" · ")
    return name[0].upper() + name[1:] if separator and _SHORT.search(symbol) else label


def without_markup(label: str) -> str:
    """A Plotly label as plain text, with its subscripts spelled as in n_w."""
    return re.sub(r"</?(sub|sup|b|i)>", "", label.replace("<sub>", "_").replace("<br>", " "))
