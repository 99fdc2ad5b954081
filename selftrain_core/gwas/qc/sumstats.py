"""Read a GWAS file in chunks. Only the rows at the panel's sites are kept, so memory follows the panel."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...progress import Steps, finished, working
from ..errors import InputError, quoted, unset_column
from ..io import values, vcf
from ..io.header import find_header
from ..io.layout import Preview, first_lines
from ..io.table import Table
from ..io.text import Chunk, read_chunks
from .ledger import NOT_ADDITIVE, NOT_FOUND, Ledger
from .sites import Sites

_VARIANT = values.LOCUS + r"[:_-](?P<ref>[^:_/-]+)[:_/-](?P<alt>[^:_/-]+)$"
_ALLELE_PAIR = r"^[^\w*]*(?P<ref>[A-Za-z*]+)[^\w*]+(?P<alt>[A-Za-z*]+)[^\w*]*$"
_FRACTIONS = ("beta", "odds_ratio", "se", "z", "p", "log10_p", "chi2", "frequency", "info")
_COUNTS = ("n", "half_n", "cases", "controls")
_CONDITIONAL = "ADD-CONDTL"  # REGENIE's additive test, given other variants or an interacting covariate
_UNTERMINATED = "its last line has no line break, so it may be truncated. If it is, copy it again."


def read_sumstats(path: Path, layout: Preview, sites: Sites, ledger: Ledger) -> Steps[pd.DataFrame]:
    """Return the rows at the panel's sites.

    They have the columns of `Sites.locate`, the ID, both alleles, and a column for each numeric role that the
    file has. A P-value is also given as its logarithm, log_p.
    """
    columns, header = layout.columns, layout.header_line
    indices = {
        role: layout.packed[name][1] if name in layout.packed else layout.header.index(name)
        for role, name in columns.items()
    }
    indices |= {"format": vcf.FORMAT_INDEX, "annotations": vcf.INFO_INDEX} if layout.packed else {}
    table = Table(ledger.name, header.separator, len(header.names), indices, header.line + 1)
    numbers = values.NumberParser(ledger.name)
    statistic = next(role for role in ("beta", "odds_ratio", "z", "direction") if role in columns)
    parts = []
    for chunk in read_chunks(path, ledger.name):
        if chunk.starts_table and chunk.lines_before:
            table = replace(table, skipped=_lines_above_rows(chunk, layout, ledger))
        cells, one_cell_lines = table.cells(chunk)
        # Joined files repeat their header. Look for it in a statistic's column, since an allele column
        # that is named A looks like its own values.
        cells = cells[cells[statistic].str.lower() != columns[statistic].lower()]
        ledger.rows += len(cells) + one_cell_lines
        ledger.count("missing statistics", one_cell_lines)
        if layout.packed and indices.get("id") == vcf.ID_INDEX:
            cells = cells.assign(id=vcf.with_rsids(cells["id"], cells["annotations"]))
        cells = _with_id_and_position(cells)
        if "test" in cells:
            cells = _additive_rows(cells, columns["test"], ledger)
        found = sites.locate(cells["id"], cells.get("chromosome"), cells.get("position"))
        ledger.rows_by_chromosome += np.bincount(found.pop("own_chromosome"), minlength=values.AUTOSOMES + 1)
        cells = ledger.drop(cells, found["site"].to_numpy() < 0, NOT_FOUND)
        if len(cells):
            try:
                parts.append(_parse(cells, found[found["site"] >= 0], layout, numbers))
            except InputError as error:
                raise InputError(f"{error} Also, {_UNTERMINATED}" if chunk.unterminated else error) from None
        if chunk.unterminated:
            ledger.warn(_UNTERMINATED)
        yield working(f"Reading {ledger.name}: {ledger.rows:,} rows", chunk.share)
    if parts:
        yield finished(_with_one_additive_test(pd.concat(parts, ignore_index=True), ledger))
        return
    if ledger.rows and ledger.dropped[NOT_ADDITIVE] == ledger.rows:
        raise ledger.error(
            f"no row has ADD in column {quoted(columns['test'])}, and a score needs additive effects. "
            f"If they are additive, {unset_column('test')}."
        )
    raise ledger.error(sites.explain_poor_match(0, ledger))


def _lines_above_rows(start: Chunk, layout: Preview, ledger: Ledger) -> int:
    """Check that a further table of an archive has the first one's header, and count the lines to skip."""
    header = find_header(first_lines(start), ledger.name)
    if (header.names, header.separator) != (layout.header_line.names, layout.header_line.separator):
        raise ledger.error("its tables have different headers. Unpack it, and join them into one table.")
    return start.lines_before + header.line + 1


def _additive_rows(cells: pd.DataFrame, column: str, ledger: Ledger) -> pd.DataFrame:
    """Keep the ADD rows. In a model with an interaction or a dominance term they are not marginal effects."""
    tests = cells["test"].str.upper()
    for test in cells["test"].unique():
        if test.startswith("ADDx") or test.upper() == "DOMDEV":
            raise ledger.error(
                f"column {quoted(column)} has {quoted(test)}, so the model has an interaction or a dominance "
                "term, and its ADD rows are not the marginal effects that a score needs. Run the GWAS again "
                "without the modifiers interaction and genotypic."
            )
    return ledger.drop(cells, ~tests.isin(["ADD", _CONDITIONAL]), NOT_ADDITIVE)


def _with_one_additive_test(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Use REGENIE's conditional test only at the sites that have no plain one."""
    if "conditional" not in rows:
        return rows
    has_plain = rows["site"].isin(rows["site"][~rows["conditional"]])
    rows = ledger.drop(rows, rows["conditional"] & has_plain, NOT_ADDITIVE)
    if count := rows["conditional"].sum():
        ledger.notes.append(
            f"{count:,} rows are conditional tests ({_CONDITIONAL}). If they are conditional on variants, "
            "the score lacks the effects of those variants."
        )
    return rows.drop(columns="conditional")


def _with_id_and_position(cells: pd.DataFrame) -> pd.DataFrame:
    """Give every row an ID, and the position that a locus or an ID such as 22:16871137:A:G states."""
    source = next((role for role in ("locus", "variant", "id") if role in cells), None)
    if source is None:
        return cells.assign(id=values.join_with_colon(cells["chromosome"], cells["position"]))
    if not {"chromosome", "position"} <= set(cells) and cells[source].str.match(r"(?i)[c\d]").any():
        parts = cells[source].str.extract(values.LOCUS).fillna("")
        cells = cells.assign(chromosome=parts["chromosome"], position=parts["position"])
    return cells if "id" in cells else cells.assign(id=cells[source])


def _alleles(cells: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return the effect allele and the other allele, which is "" where the file does not give it."""
    text = {role: cells[role] for role in ("effect_allele", "other_allele", "ref", "alt") if role in cells}
    for role, pattern in (("variant", _VARIANT), ("alleles", _ALLELE_PAIR)):
        if role in cells:
            parts = cells[role].str.extract(pattern).fillna("")
            text = {"effect_allele": parts["alt"]} | text | {"ref": parts["ref"], "alt": parts["alt"]}
    effect = values.alleles(text["effect_allele"])
    if "other_allele" in text:
        return effect, values.alleles(text["other_allele"])
    ref, alt = (
        values.alleles(text[r]) if r in text else np.full(len(cells), "", object) for r in ("ref", "alt")
    )
    return effect, np.where(effect == ref, alt, ref)


def _parse(
    cells: pd.DataFrame, found: pd.DataFrame, layout: Preview, numbers: values.NumberParser
) -> pd.DataFrame:
    columns = layout.columns
    packed = {role: layout.packed[name][0] for role, name in columns.items() if name in layout.packed}
    cells = cells.assign(
        **{role: vcf.unpack(cells["format"], cells[role], key) for role, key in packed.items()}
    )
    numbers.detect_decimal_mark([cells[role] for role in _FRACTIONS if role in cells])
    effect, other = _alleles(cells)
    rows = found.reset_index(drop=True).assign(
        id=cells["id"].array,
        effect_allele=pd.Series(effect, dtype=object),
        other_allele=pd.Series(other, dtype=object),
    )
    for role in (*_FRACTIONS, *_COUNTS):
        if role in cells:
            optional = role in ("info", "frequency") and role in layout.guessed
            is_large = role in _COUNTS or role == "chi2"
            rows[role] = numbers.real(cells[role], columns[role], grouped=is_large, lenient=optional)
    if "test" in cells:
        rows["conditional"] = (cells["test"].str.upper() == _CONDITIONAL).to_numpy(bool)
    if "direction" in cells:
        signs = cells["direction"].mask(cells["direction"] == "+", "1").mask(cells["direction"] == "-", "-1")
        rows["direction"] = numbers.real(signs, columns["direction"])
    if "p" in cells:
        rows["log_p"] = numbers.log_p(cells["p"], rows["p"].to_numpy())
    return rows
