"""The glossary, for readers who know statistics but not genetics. Pages define their symbols from it."""

import re
from typing import NamedTuple

import pandas as pd

from ...cards import Card, View
from ...figures.typeset import as_html
from ...settings.shared import SHARED


class Term(NamedTuple):
    """An entry. Each of its `symbols` is defined by it where a page first uses that symbol."""

    name: str
    meaning: str
    symbols: tuple[str, ...] = ()

    @property
    def heading(self) -> str:
        return ", ".join([self.name, *(symbol for symbol in self.symbols if symbol not in self.name.split())])


TERMS = (
    Term("Allele", "One of the two letters that a variant can have. The effect allele is the one counted."),
    Term("Best penalty", "The ridge penalty that gives the highest true R².", ("θ*",)),
    Term("Causal share", "The share of variants whose true coefficient is not 0.", ("κ",)),
    Term("Clumping", "Of correlated variants, keeping only the one with the smallest P-value."),
    Term(
        "Compensation",
        "What the added noise takes out of the validation score. The paper calls it the compensatory term.",
    ),
    Term("Effects", "The variants' true coefficients, which only a simulation knows.", ("β",)),
    Term("Ensemble", "A weighted sum of several scores."),
    Term(
        "Fixation index",
        "A distance between two groups' allele frequencies. It is near 0 for the same ancestry.",
        ("F_ST",),
    ),
    Term("Genetic correlation", "The correlation between two populations' true coefficients.", ("r_g",)),
    Term("Genotype", "A person's count, 0, 1 or 2, of one allele. X is the matrix of standardised counts."),
    Term(
        "GWAS",
        "Genome-wide association study: one simple regression of the trait on each variant.",
        ("GWAS",),
    ),
    Term(
        "Heritability",
        "The share of the trait's variance that the true linear model explains: the largest possible R².",
        ("h²",),
    ),
    Term(
        "Individual-level",
        "Validated on a hold-out: people who are left out of the fit. Their data is private.",
    ),
    Term("Individual-level data", "The rows of X and y. They identify people, so they are private."),
    Term("lassosum2", "The elastic net, fitted from summary statistics and a panel."),
    Term("LD", "Linkage disequilibrium: the correlation between nearby variants.", ("LD",)),
    Term("LD block", "A run of correlated variants that is uncorrelated with the rest."),
    Term("LD matrix", "The correlations of all pairs of variants. It is block diagonal.", ("Σ",)),
    Term("LD of neighbours", "The correlation of two adjacent variants in one block.", ("ρ",)),
    Term("LD score", "A variant's summed squared correlations with the others. It is used to estimate h²."),
    Term("LDpred2", "Bayesian regression with a spike-and-slab prior, from summary statistics and a panel."),
    Term(
        "Leakage",
        "The credit that a score gets for fitting errors which its validation data share. The paper's "
        "dependence-induced term is the signal plus the leakage.",
    ),
    Term("Manhattan plot", "A GWAS as a chart: each variant's −log₁₀ P against its place in the genome."),
    Term(
        "Noise",
        "The random vector that a pseudo-split adds to the training sums and takes from the validation sums.",
        ("z",),
    ),
    Term("Noise scale", "It multiplies the noise z. 0 adds none, and 1 is self-training.", ("c",)),
    Term("Number of variants", "The number of predictors.", ("p",)),
    Term("Panel inflation", "The share by which a finite panel raises the score's variance.", ("ρ_{n_w}",)),
    Term("Panel LD", "The correlation of two adjacent variants in the panel's population.", ("ρ_w",)),
    Term("Panel shrinkage", "Ridge on a finite panel acts as if Σ were multiplied by this factor.", ("τ",)),
    Term("Panel size", "The number of people in the reference panel.", ("n_w",)),
    Term(
        "Population, ancestry",
        "A group with its own Σ and, in part, its own coefficients. The target is the one to be predicted.",
    ),
    Term(
        "Pseudo-split",
        "Two statistics made from one by adding noise to a part and subtracting it from the rest.",
    ),
    Term("Reference panel", "Public genotypes W of other people, with no trait. They estimate Σ."),
    Term("Regret", "The true R² lost by a chosen setting, against the best one in hindsight."),
    Term("Replicate", "One simulated study, with new coefficients and new people."),
    Term(
        "Ridge penalty",
        "The number that ridge regression adds to the diagonal of the panel's covariance. A larger one "
        "trusts the panel less.",
        ("θ",),
    ),
    Term("Risk score", "A linear predictor of the trait from genotypes: a polygenic score or PRS.", ("β̂",)),
    Term("R²", "A score's accuracy: its squared correlation with the trait, from 0 up to h².", ("R²",)),
    Term("Self-training", "Tuning on a pseudo-split of summary statistics."),
    Term(
        "Strand; A/T and C/G",
        "DNA has two strands, on which A faces T and C faces G. For an A/T or C/G variant, reading the other "
        "strand looks just like swapping the alleles.",
    ),
    Term("Study size", "The number of people in the study.", ("n",)),
    Term(
        "Summary statistics",
        "What a GWAS publishes: each variant's coefficient and standard error. They amount to the sums "
        "s = Xᵀy.",
        ("s",),
    ),
    Term("Summary-only", "Validated on a pseudo-split, which needs only public summary statistics."),
    Term("Training size", "The number of people in the study who fit the score.", ("n_tr",)),
    Term("Training sums", "The part of s that fits the score: its training share, plus z.", ("s_tr",)),
    Term("Trait", "The response y, such as height or a disease. Also called the phenotype."),
    Term("True R²", "The R² in an infinite test set. Only a simulation knows it."),
    Term("Validation size", "The number of people in the study who are held out to judge it.", ("n_v",)),
    Term("Validation sums", "The rest of s, which judges the score: s − s_tr.", ("s_v",)),
    Term("Variant, SNP", "A place in the genome at which people differ: one predictor."),
    Term("Weight", "A score's coefficient in a weighted sum. ω₁ is that of the first score.", ("ω", "ω₁")),
)

SYMBOLS = {
    symbol: term.meaning if symbol == term.name else f"{term.name}. {term.meaning}"
    for term in TERMS
    for symbol in term.symbols
}
# A symbol that stands alone. The longest is tried first, so that θ* is not taken for θ.
SYMBOL_PATTERN = re.compile(
    r"(?<![\w{'’])(?:"
    + "|".join(map(re.escape, sorted(SYMBOLS, key=len, reverse=True)))
    + r")(?![\w\u0302-])"
)


def with_definitions(text: str, defined: set[str]) -> str:
    """Typeset text in which a symbol's first use shows its glossary entry on hover, tap or focus.

    `defined` holds the symbols that the page has already defined, and gains those defined here.
    """
    parts, start = [], 0
    for match in SYMBOL_PATTERN.finditer(text):
        if (symbol := match[0]) not in defined:
            defined.add(symbol)
            meaning = f'<span role="tooltip">{as_html(SYMBOLS[symbol])}</span>'
            term = f'<dfn tabindex="0">{as_html(symbol)}{meaning}</dfn>'
            parts += [as_html(text[start : match.start()]), term]
            start = match.end()
    return "".join([*parts, as_html(text[start:])])


_TABLE = pd.DataFrame([(term.heading, term.meaning) for term in TERMS], columns=["Term", "Meaning"])

VIEW = View(
    "glossary",
    "What do the words mean?",
    lambda settings, run: [[Card("glossary", table=_TABLE)]],
    ignores=lambda _: SHARED,
)
