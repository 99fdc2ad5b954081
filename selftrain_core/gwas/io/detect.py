"""Give each role a column: the user's choice first, then a known name, then the words in a name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..errors import InputError, quoted
from . import formats
from .allele_columns import find_effect_allele, find_other_allele, is_of_effect_allele
from .formats import COMMON_NAMES, EFFECT_ROLES, ROLES, Format
from .names import Column, plain

# The roles that belong to one analysis, and so come several times in a file with several populations.
_ANALYSIS_ROLES = (
    *EFFECT_ROLES,
    "se",
    "p",
    "log10_p",
    "frequency",
    "info",
    "n",
    "half_n",
    "cases",
    "controls",
)
# These are checked against other numbers later, so a column with unknown words in its name may fill them.
_CHECKED_LATER = ("se", "p", "log10_p", "frequency", "info")


@dataclass(frozen=True, eq=False)
class Detection:
    """The outcome of `detect`.

    Attributes
    ----------
    columns
        The column of each role that has one.
    guessed
        The roles whose column was found only by the words in its name, so that its numbers must confirm it.
    analyses
        One column of effects for each analysis in the file, such as beta_EUR and beta_AFR.
    """

    format: str
    columns: dict[str, str]
    guessed: frozenset[str]
    analyses: tuple[Column, ...]


def detect(described: Sequence[Column], changes: Mapping[str, str | None], file_name: str) -> Detection:
    """Detect the format and the columns. In `changes`, an empty or None column switches a role off."""
    chosen = _chosen_columns(changes, described, file_name)
    known, columns = _format_and_columns([column for column in described if column.name], chosen)
    by_name = _by_known_name(columns, known)
    found = {
        role: c for role, c in by_name.items() if role not in changes and c not in chosen.values()
    } | chosen
    if "other_allele" in by_name and chosen.get("effect_allele") is by_name["other_allele"]:
        exchanged = {"other_allele": by_name["effect_allele"]} if "effect_allele" in by_name else {}
        found |= exchanged if "other_allele" not in changes else {}
    roles = _Roles(columns, found, {*changes, *known.exclusive})
    roles.add_identifiers()
    roles.add_alleles()
    analyses = roles.add_statistics([chosen[role] for role in EFFECT_ROLES if role in chosen])
    superseded = ["beta"] if "odds_ratio" in chosen else []
    superseded += ["half_n", "cases", "controls"] if "n" in chosen else []
    names = {role: found[role].name for role in ROLES if role in found and role not in superseded}
    return Detection(known.name, names, frozenset(roles.guessed & names.keys()), analyses)


@dataclass
class _Roles:
    """Fills the roles that are still open in `found`. Those in `closed` are left as they are."""

    columns: Sequence[Column]
    found: dict[str, Column]
    closed: set[str]
    guessed: set[str] = field(default_factory=set)

    def unused(self, *roles: str) -> list[Column]:
        """Return the columns without a role yet, or only those whose names suggest one of these roles."""
        return [c for c in self.columns if c not in self.found.values() and (not roles or c.role in roles)]

    def fill(
        self, role: str, candidates: Sequence[Column], *, replace: bool = False, guess: bool = True
    ) -> None:
        if candidates and role not in self.closed and (replace or role not in self.found):
            self.found[role] = candidates[0]
            self.guessed |= {role} if guess else set()

    def add_identifiers(self) -> None:
        """Prefer rsIDs to other IDs, because they hold in every genome build."""
        if "id" not in self.found or self.found["id"].content not in ("rsids", "nothing"):
            self.fill("id", [c for c in self.unused("id") if c.content == "rsids"], replace=True)
        self.fill("id", [c for c in self.unused() if c.content == "rsids"] or self.unused("id"))
        for role in ("chromosome", "position"):
            self.fill(role, self.unused(role))
        if not ({"chromosome", "position"} <= self.found.keys() or "variant" in self.found):
            self.fill("locus", [c for c in self.unused() if c.content == "loci"])

    def add_alleles(self) -> None:
        if not self.found.keys() & {"variant", "alleles"}:
            effect, is_stated = find_effect_allele(
                [c for c in self.columns if c is not self.found.get("other_allele")]
            )
            self.fill("effect_allele", [effect] if effect else [], guess=not is_stated)
        if "effect_allele" in self.found and not ({"other_allele", "ref"} & self.found.keys()):
            others = (
                {}
                if "other_allele" in self.closed
                else find_other_allele(self.found["effect_allele"], self.unused())
            )
            for role, column in others.items():
                self.fill(role, [column])

    def add_statistics(self, chosen_effects: Sequence[Column]) -> tuple[Column, ...]:
        """Fill the roles of one analysis, unless the user must choose one. Return an effect of each."""
        named = [self.found[role] for role in EFFECT_ROLES if role in self.found]
        effects = [*chosen_effects, *named, *self.unused(*EFFECT_ROLES)]
        effects = [c for c in effects if c in named or c.role not in self.closed or chosen_effects]
        analyses = {column.qualifier: column for column in reversed(effects)}
        if named or len(analyses) <= 1:
            qualifier = effects[0].qualifier if effects else ()
            for role in _ANALYSIS_ROLES:
                self._add_statistic(role, qualifier, is_only_analysis=len(analyses) <= 1)
        if "z" not in self.found and not {"beta", "se"} <= self.found.keys():
            for role in ("direction", "chi2"):
                self.fill(role, self.unused(role))
        return tuple(sorted(analyses.values(), key=self.columns.index))

    def _add_statistic(self, role: str, qualifier: tuple[str, ...], *, is_only_analysis: bool) -> None:
        effect_allele = self.found.get("effect_allele")
        candidates = [c for c in self.unused(role) if is_of_effect_allele(c, effect_allele, self.columns)]
        candidates.sort(key=lambda column: not formats.is_effective_n(column.name))
        if role == "se" and "beta" in self.found:  # Est.SE belongs to Est, and Score.SE does not
            candidates.sort(key=lambda column: plain(self.found["beta"].name) not in plain(column.name))
        is_foreign = (
            role in self.found and self.found[role].qualifier != qualifier and role not in self.closed
        )
        if is_foreign and role in EFFECT_ROLES and not is_only_analysis:
            del self.found[role]
        same = [column for column in candidates if column.qualifier == qualifier]
        self.fill(role, same, replace=is_foreign and bool(qualifier) and not is_only_analysis)
        if role not in EFFECT_ROLES:
            self.fill(role, [column for column in candidates if not column.qualifier])
        if role in _CHECKED_LATER and is_only_analysis and (role != "se" or len(candidates) == 1):
            self.fill(role, candidates)


def _format_and_columns(columns: list[Column], chosen: Mapping[str, Column]) -> tuple[Format, list[Column]]:
    """Recognise the format, and leave out the columns that must not be used in it."""
    known = formats.recognise([column.name for column in columns])
    signed = [plain(chosen[role].name) for role in ("effect_allele", *EFFECT_ROLES) if role in chosen]
    if known.name == formats.HARMONISED and not all(name.startswith("hm") for name in signed):
        # The hm_ columns may be for the other allele, so they are never mixed with the study's own.
        columns = [column for column in columns if not re.match(r"hm(?!rsid)", plain(column.name))]
        return formats.recognise([column.name for column in columns]), columns
    if known.name == formats.VCF:  # its INFO holds annotations, and is no imputation quality
        return known, [column for column in columns if plain(column.name) != "info"]
    return known, columns


def list_columns(header: Sequence[str]) -> str:
    """List the names of a header for a message."""
    return ", ".join(quoted(column) for column in header[:30]) + (", …" if len(header) > 30 else "")


def _chosen_columns(
    changes: Mapping[str, str | None], columns: Sequence[Column], file_name: str
) -> dict[str, Column]:
    chosen = {}
    for role, name in changes.items():
        if role not in ROLES:
            raise InputError(f"{quoted(str(role))} is not a column role. Use one of: {', '.join(ROLES)}.")
        if name:
            same = [c for c in columns if c.name == name] or [
                c for c in columns if plain(c.name) == plain(name)
            ]
            if not same:
                header = list_columns([column.name for column in columns])
                raise InputError(f"{file_name} has no column {quoted(name)}. Choose among: {header}.")
            chosen[role] = same[0]
    return chosen


def _by_known_name(columns: Sequence[Column], known: Format) -> dict[str, Column]:
    found, names = {}, [(plain(column.name), column) for column in columns]
    for role in ROLES:
        own, common = known.names.get(role, "").split(), COMMON_NAMES.get(role, "").split()
        patterns = own if role in known.exclusive else common + own
        if role in ("id", "chromosome", "position"):
            patterns = own + common
        matches = [column for pattern in patterns for name, column in names if re.fullmatch(pattern, name)]
        if role in ("chromosome", "position"):  # a column called Chr:Position holds both
            matches = [column for column in matches if column.content != "loci"]
        if matches:
            found[role] = matches[0]
    return found
