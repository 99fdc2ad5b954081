"""The roles that a column can have, and the headers of the tools and consortia that are known by name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .names import plain

ROLES = {
    "id": "Variant ID",
    "chromosome": "Chromosome",
    "position": "Position in base pairs",
    "locus": "chr:pos in one column",
    "effect_allele": "Effect allele",
    "other_allele": "Other allele",
    "beta": "Effect (β or log odds ratio)",
    "odds_ratio": "Odds or hazard ratio",
    "se": "Standard error of β",
    "z": "z or t statistic",
    "p": "P-value",
    "log10_p": "−log₁₀ P",
    "chi2": "χ² statistic",
    "direction": "Sign of the effect",
    "frequency": "Frequency of the effect allele",
    "info": "Imputation quality (INFO)",
    "n": "Sample size",
    "half_n": "Half the effective sample size",
    "cases": "Cases",
    "controls": "Controls",
    "variant": "chr:pos:ref:alt, with alt the effect allele",
    "alleles": "[ref, alt], with alt the effect allele",
    "ref": "REF, when the other allele is REF or ALT",
    "alt": "ALT, when the other allele is REF or ALT",
    "test": "Test (rows with ADD are kept)",
}
EFFECT_ROLES = ("beta", "odds_ratio", "z")
UNRECOGNISED, HARMONISED, MTAG, VCF = "unrecognised", "GWAS Catalog harmonised", "MTAG", "GWAS-VCF"

# Names that mean the same in every format, best first. All names here are without case or punctuation.
COMMON_NAMES = {
    "id": "rsid snp id markername markerid snpid rsids variantid marker rs",
    "chromosome": "chromosome chr chrom chrname",
    "position": "basepairlocation bp pos position chrposition",
    "effect_allele": "effectallele ea testedallele",
    "other_allele": "otherallele noneffectallele nea oa",
    "beta": "beta b effect logor logodds",
    "odds_ratio": "oddsratio or hazardratio hr",
    "se": "standarderror se stderr logorse sebeta",
    "z": "z zscore zstat",
    "p": "pvalue p pval",
    "log10_p": "neglog10pvalue log10p neglog10p mlog10p",
    "frequency": "effectallelefrequency eaf",
    "n": "neff n totalsamplesize samplesize ntotal totaln",
    "half_n": "neffdiv2 neffhalf",
    "cases": "ncase ncases ncas nca",
    "controls": "nctrl ncontrol ncontrols ncon nco",
}


@dataclass(frozen=True)
class Format:
    """A known header.

    Attributes
    ----------
    signature
        Regular expressions, separated by spaces. A header has this format if each matches one of its names.
    names
        For some roles, the expressions for the format's own columns, best first.
    exclusive
        The roles that only the format's own columns may fill, because others mean something else in it.
    """

    name: str
    signature: str
    names: Mapping[str, str] = field(default_factory=dict)
    exclusive: tuple[str, ...] = ()


def _alleles(effect: str, other: str, **names: str) -> dict[str, str]:
    return {"effect_allele": effect, "other_allele": other} | names


_FORMATS = (
    Format(
        "Neale lab",
        "variant minorallele|ncompletesamples beta tstat|ytx|lowconfidencevariant|ncompletesamples",
        {"variant": "variant", "n": "ncompletesamples", "z": "tstat"},
    ),
    Format(
        HARMONISED,
        "hmeffectallele hmbeta|hmoddsratio",
        _alleles("hmeffectallele", "hmotherallele", beta="hmbeta", odds_ratio="hmoddsratio")
        | {
            "id": "hmrsid",
            "chromosome": "hmchrom",
            "position": "hmpos",
            "frequency": "hmeffectallelefrequency",
        },
        exclusive=("effect_allele", "other_allele", "beta", "odds_ratio", "z", "direction", "frequency"),
    ),
    Format("GWAS-SSF", "effectallele otherallele basepairlocation"),
    Format(VCF, "chrom pos ref alt qual filter format", _alleles("alt", "ref")),
    Format(
        MTAG,
        "a1 a2 mtagz|mtagbeta",
        _alleles("a1", "a2", beta="mtagbeta", se="mtagse", z="mtagz", p="mtagpval", frequency="frq metafreq"),
        exclusive=("beta", "odds_ratio", "se", "z", "p", "log10_p", "n"),
    ),
    Format(
        "PLINK 2",
        "a1 obsct|omitted|ref obsct|omitted|test|tstat|zstat",
        _alleles("a1", "omitted ax a2", ref="ref", alt="alt alt1", frequency="a1freq", info="machr2")
        | {"n": "obsct", "z": "tstat torfstat zorfstat", "test": "test"},
    ),
    Format("PLINK 1.9", "a1 nmiss", _alleles("a1", "a2", n="nmiss", z="stat", test="test")),
    Format(
        "BOLT-LMM",
        "allele1 allele0 bp",
        _alleles("allele1", "allele0", frequency="a1freq", p="pboltlmminf plinreg"),
    ),
    Format(
        "REGENIE",
        "allele1 allele0 genpos chrom",
        _alleles("allele1", "allele0", frequency="a1freq", position="genpos", test="test"),
    ),
    Format(
        "GEMMA",
        "allele1 allele0 ps",
        _alleles("allele1", "allele0", frequency="af", position="ps", p="pwald plrt pscore", n="nobs"),
    ),
    Format("SAIGE", "allele1 allele2 a[fc]allele2", _alleles("allele2", "allele1", frequency="afallele2")),
    Format(
        "METAL",
        "allele1 allele2 markername|effect|weight stderr|zscore",
        _alleles("allele1", "allele2", frequency="freq1", n="weight"),
    ),
    Format(
        "GIANT",
        "allele1 allele2 freqallele1hapmapceu",
        _alleles("allele1", "allele2", frequency="freqallele1hapmapceu"),
    ),
    Format("GIANT", "testedallele freqtestedallele.*", {"frequency": "freqtestedallele.*"}),
    Format("GLGC", "ref alt pooledaltaf", _alleles("alt", "ref", frequency="pooledaltaf")),
    Format("GLGC", "a1 a2 snphg19 freqa11000geur", _alleles("a1", "a2", locus="snphg19")),
    # In its early releases, the column called maf is the frequency of alt.
    Format(
        "FinnGen",
        "ref alt .*sebeta rsids|nearestgenes|.*afalt",
        _alleles("alt", "ref", frequency="afalt maf"),
    ),
    # Their all_meta_N counts studies, and their lmso_ columns leave out the most significant study.
    Format(
        "GBMI or COVID-19 HGI",
        "ref alt .*invvarmetasebeta",
        _alleles("alt", "ref", beta="(all)?invvarmetabeta", frequency="allmetaaf")
        | {"n": "allinvvarmetaeffective allmetasamplen"},
    ),
    Format(
        "Pan-UKB", "chr pos ref alt beta(meta|metahq|afr|amr|csa|eas|eur|mid) af.+", _alleles("alt", "ref")
    ),
    Format(
        "Hail",
        "locus(position)? alleles",
        {"locus": "locus", "alleles": "alleles", "z": "tstat", "frequency": "afallele2"},
    ),
    Format(
        "SNPTEST",
        "allelea alleleb .*frequentist.*|alternateids|alltotal",
        _alleles("alleleb", "allelea", n="alltotal", cases="casestotal", controls="controlstotal")
        | {"beta": ".*frequentistadd.*beta1.*", "se": ".*frequentistadd.*se1.*"}
        | {"p": ".*frequentistadd.*pvalue1?"},
        exclusive=("odds_ratio",),  # all_OR is of the raw counts, without covariates
    ),
    Format(
        "GWAMA",
        "referenceallele otherallele rsnumber|nstudies|nsamples|qstatistic",
        _alleles("referenceallele", "otherallele", id="rsid rsnumber", n="nsamples"),
    ),
    Format(
        "LDAK",
        "predictor a1 a2",
        _alleles("a1", "a2", id="predictor", direction="direction", chi2="stat", frequency="a1freq")
        | {"se": "sd", "p": "waldp"},
    ),
    Format("bigsnpr", "a0 a1 betase neff", _alleles("a1", "a0", se="betase")),
    Format("PGC", r"a1 a2 frqu\d*|fcon|neffdiv2", _alleles("a1", "a2", frequency=r"frqu\d* fcon")),
    Format("fastGWA", "a1 a2 af1", _alleles("a1", "a2", frequency="af1")),
    Format("COJO", "snp a1 a2 freq b", _alleles("a1", "a2", frequency="freq")),
)
# Many tools write these four names, and in some of them A2 is the effect allele. LDSC writes no others but N.
_LDSC, _LDSC_HEADER = Format("LDSC", "", _alleles("a1", "a2")), {"snp", "a1", "a2", "z"}
_KNOWN_NAMES = {
    name
    for names in (COMMON_NAMES, *(f.names for f in _FORMATS))
    for name in " ".join(names.values()).split()
}


def recognise(header: Sequence[str]) -> Format:
    """Return the first known format that fits the header, or one without names of its own."""
    names = {plain(name) for name in header} - {""}
    if names - {"n"} == _LDSC_HEADER:
        return _LDSC
    for known in _FORMATS:
        if all(any(re.fullmatch(part, name) for name in names) for part in known.signature.split()):
            return known
    return Format(UNRECOGNISED, "")


def count_known_names(cells: Sequence[str]) -> int:
    """Count the cells that are the name of a column in some format."""
    return len({plain(cell) for cell in cells} & _KNOWN_NAMES)


def counts_in_names(header: Sequence[str]) -> tuple[int, int] | None:
    """Return the numbers of cases and controls that PGC files write into FRQ_A_n and FRQ_U_n."""
    found = {m[1]: int(m[2]) for name in header if (m := re.fullmatch(r"frq([au])(\d{1,9})", plain(name)))}
    return (found["a"], found["u"]) if len(found) == 2 and all(found.values()) else None


def is_effective_n(column: str) -> bool:
    """Whether a sample size's name says that it is an effective one, as N_eff does."""
    return "eff" in plain(column)
