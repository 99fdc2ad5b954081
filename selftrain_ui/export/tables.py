"""A chart's numbers as CSV, and a table as HTML."""

import csv
import io
import re
from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd

from ..figures.chart import Chart
from ..figures.typeset import with_subscripts, without_markup


def table_html(frame: pd.DataFrame, *, verbatim: bool = True) -> str:
    """An HTML table whose cells are escaped. Their symbols are typeset unless they are `verbatim`."""

    def cell(value: Any) -> str:
        if pd.isna(value) is True:
            return ""
        text = f"{value:.4g}" if isinstance(value, float) else escape(str(value))
        return text if verbatim else with_subscripts(text)

    head = "".join(f"<th>{cell(name)}</th>" for name in frame.columns)
    rows = (
        f"<tr>{''.join(f'<td>{cell(value)}</td>' for value in row)}</tr>"
        for row in frame.astype(object).values
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def chart_csv(chart: Chart, settings: Mapping[str, str]) -> str:
    """Write `# key=value` lines for the title, axes, note and settings, then one row for each point."""
    out = io.StringIO()
    axes = {name: without_markup(spec["title"]["text"]) for name, spec in (("x", chart.x), ("y", chart.y))}
    note = {"note": chart.note} if chart.note else {}
    for key, value in ({"chart": chart.title} | axes | note | dict(settings)).items():
        # A separator would start a new cell in a spreadsheet, and a new cell may start a formula.
        out.write(re.sub(r"[\r\n\t]|[,;](?=\s*[\"=+\-@])", " ", f"# {key}={value}") + "\n")
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["series", "x", "y", "standard_error", "z", "kind"])
    writer.writerows(
        [as_text(without_markup(cell)) if isinstance(cell, str) else cell for cell in row]
        for row in chart.rows()
    )
    return out.getvalue()
