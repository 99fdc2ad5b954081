"""Work out what a column may hold from the words in its name and from its first values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from .. import limits
from .values import LOCUS, MISSING

# What a word says, and the words that say it. A word that says two things has them joined by +.
_VOCABULARY = {
    "id": "id ids rs rsid rsids dbsnp snp marker variant varid predictor",
    "chromosome": "chr chrom chromosome contig",
    "position": "pos position bp bpos basepair location coordinate",
    "allele": "allele alleles",
    "effect": "effect eff effsize",
    "tested": "tested coded assessed counted",
    "other": "other non noncoded baseline",
    "tested+allele": "ea",
    "other+allele": "nea oa",
    "tested+frequency": "eaf",
    "ref": "ref reference",
    "alt": "alt alternate alternative",
    "alt+frequency": "aaf",
    "minor": "minor major risk",
    "minor+frequency": "maf raf",
    **{f"allele+{digit}": f"a{digit}" for digit in "012"},
    **{digit: digit for digit in "012"},
    "beta": "beta b estimate est coef coeff coefficient slope",
    "odds": "or odds hr hazard",
    "log": "log ln log10 mlog mlog10 nlog nlog10",
    "log+p": "lp",
    "se": "se stderr sterr err error sd",
    "z": "z",
    "chi2": "chisq chi2 chisquare chisquared",
    "direction": "direction sign",
    "p": "p pv pval",
    "frequency": "freq frq frequency af",
    "n": "n num sample samples samplesize obs individuals",
    "effective": "effective",
    "half": "half div2",
    "cases": "case cases cas",
    "controls": "control controls ctrl ctrls con",
    "info": "info rsq imputation",
    # Words that say nothing, and words that mark a statistic which is never the one wanted.
    "": "the of for in per value val score stat statistic size ratio standard std total name number neg "
    "negative minus base pair wald add additive quality analyzed analysed informative sum",
    "unwanted": "het heterogeneity hetero hwe q i2 isq ci lower upper low high 95 l95 u95 min max miss mis "
    "missing studies cohorts dom rec hom gene genes genetic cm fdr bonf diff interaction int gxe df mac ac",
}
_MEANINGS = {word: meaning for meaning, words in _VOCABULARY.items() for word in words.split()}
_MAX_LENGTH = 120  # characters of a name or a cell that are looked at
_ALLELE_LABELS = ("other", "tested", "ref", "alt", "minor", "0", "1", "2")
_CONTENTS = {
    "numbers": r"[-+−]?(\d+[.,]?\d*|[.,]\d+|\d{1,3}([.,\s'’]\d{3})+([.,]\d+)?)(e[-+]?\d+)?|[-+]?inf",
    "alleles": r"[acgt]+|[dir*]|true|<.*>",
    "rsids": r"rs\d+.*",
    "loci": LOCUS.removeprefix("(?i)") + ".*",
    "signs": r"\+",  # a lone minus sign is also a way to write a missing value
}


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a GWAS file.

    Attributes
    ----------
    content
        What its first values are: numbers, alleles, rsids, loci, signs, text or nothing.
    numbers
        Those values as numbers, with NaN for any that is not one.
    role
        The role that its name suggests and its values allow, "allele" for any allele, "unwanted" for a
        statistic such as a confidence limit, or "".
    allele
        The allele that its name mentions, such as "tested", "other", "alt" or "1", or "".
    qualifier
        The words of its name that are not understood, such as ("eur",). They tell one analysis from another.
    """

    name: str
    content: str
    numbers: Floats
    role: str
    allele: str
    qualifier: tuple[str, ...]

    @property
    def known_numbers(self) -> Floats:
        return self.numbers[np.isfinite(self.numbers)]


def plain(name: str) -> str:
    """Return a name without case or punctuation."""
    return re.sub(r"[^a-z0-9]", "", name[:_MAX_LENGTH].lower())


def describe(name: str, cells: Sequence[str]) -> Column:
    """Describe the column that has this name and these first cells."""
    words, cells = _words(name[:_MAX_LENGTH]), [cell[:_MAX_LENGTH] for cell in cells]
    meanings = {part for word in words for part in _MEANINGS.get(word, "").split("+")} - {""}
    if "effect" in meanings and meanings & {"allele", "frequency"} and not meanings & set(_ALLELE_LABELS):
        meanings.add("tested")
    content, numbers = _content(cells), np.array([_number(cell) for cell in cells], float)
    role = _role(meanings, content)
    if not _fits(role, numbers[np.isfinite(numbers)]):
        role = ""
    allele = next((label for label in _ALLELE_LABELS if label in meanings), "")
    qualifier = [word for word in words if word not in _MEANINGS]
    if allele.isdigit() and not meanings & {"allele", "frequency"}:  # beta_1 and beta_2 are two analyses
        allele, qualifier = "", [*qualifier, allele]
    return Column(name, content, numbers, role, allele, tuple(qualifier))


def _words(name: str) -> list[str]:
    """Split a name at punctuation, then into known words, or else where its case changes."""
    # A genome build says nothing of a column's role.
    name = re.sub(r"(?i)(grch|build|hg|b)[ _.]?(3[678]|1[89])(?!\d)", " ", name)
    name = re.sub(r"(?i)chi[-_ .]sq", "chisq", re.sub(r"(?i)log[ _.]10", "log10", name))
    words: list[str] = []
    for part in re.findall(r"[A-Za-z0-9]+", name):
        humps = [part] if _segment(part.lower()) else re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", part)
        for hump in map(str.lower, humps):
            words += _segment(hump) or [hump]
    return words


@lru_cache(maxsize=4096)
def _segment(text: str) -> tuple[str, ...]:
    """Return the fewest known words that spell the text, or none if it cannot be spelled."""
    if text in _MEANINGS:
        return (text,)
    if text.isdigit():
        return ()
    heads = (text[:k] for k in range(len(text) - 1, 0, -1) if text[:k] in _MEANINGS)
    spellings = [(head, *tail) for head in heads if (tail := _segment(text[len(head) :]))]
    return min(spellings, key=len, default=())


def _role(meanings: set[str], content: str) -> str:
    if "unwanted" in meanings:
        return "unwanted"
    if content == "alleles" or (content == "nothing" and meanings <= {"allele", "effect", *_ALLELE_LABELS}):
        return "allele" if meanings & {"allele", *_ALLELE_LABELS} else _role(meanings, "numbers")
    if content in ("rsids", "loci", "text"):
        return "id" if "id" in meanings and not meanings & {"chromosome", "position", "allele"} else ""
    if content == "signs":
        return "direction" if "direction" in meanings else ""
    if "frequency" in meanings:
        return "" if meanings & {"se", "cases"} else "frequency"
    for role in ("info", "se", "chi2", "direction"):
        if role in meanings:
            return role
    if "p" in meanings:
        return "log10_p" if "log" in meanings else "p"
    for role in ("z", "cases", "controls"):
        if role in meanings:
            return role
    if meanings & {"n", "effective"} and not meanings & {"id", "allele", "ref", "alt", "minor"}:
        return "half_n" if "half" in meanings else "n"
    if "odds" in meanings:
        return "beta" if meanings & {"log", "beta"} else "odds_ratio"
    if meanings & {"beta", "effect"}:
        return "beta"
    return next((role for role in ("position", "chromosome", "id") if role in meanings), "")


def _fits(role: str, numbers: Floats) -> bool:
    """Whether the first values could belong to the role."""
    if not len(numbers):
        return True
    median = np.median(numbers)
    if role in ("n", "half_n"):
        return bool(median >= limits.MIN_N / 2)
    if role in ("cases", "controls", "position"):
        return bool(median > 1)
    if role in ("frequency", "info"):
        return bool(0 <= median <= (1 if role == "frequency" else 1.1))
    if role in ("beta", "z"):
        return bool((numbers % 1).any() or not numbers.any())
    if role == "chromosome":
        return bool(numbers.max() <= 26)
    return role not in ("se", "odds_ratio", "chi2") or bool(median > 0)


def _content(cells: Sequence[str]) -> str:
    filled = [cell.lower() for cell in cells if cell.lower() not in MISSING]
    if not filled:
        return "nothing"
    for content, pattern in _CONTENTS.items():
        if sum(bool(re.fullmatch(pattern, cell)) for cell in filled) > len(filled) / 2:
            return content
    return "numbers" if all(re.fullmatch(r"chr\w{1,2}", cell) for cell in filled) else "text"


def _number(cell: str) -> float:
    """Read a number roughly, whatever its decimal mark. It only has to show what its column can be."""
    if re.fullmatch(r"[1-9]\d{0,2}([,\s'’]\d{3})+([.,]\d+)?|[1-9]\d{1,2}(\.\d{3})+(,\d+)?", cell):
        cell = re.sub(r"\D(?=\d{3}\b)", "", cell)
    try:
        number = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return np.nan
    return number if abs(number) < 1e100 else np.nan
