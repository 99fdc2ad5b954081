import re
from pathlib import Path

import selftrain_ui

# A selector that goes on after a `:has()` on one of the elements that contain every chart.
PAST_A_ROOT = re.compile(r"(\.stApp|:root|\bbody|\bhtml)(:not\()?:has\([^{}()]*\)+\s+[^\s{]")


def test_no_rule_restyles_the_whole_page_whenever_a_chart_changes():
    assert PAST_A_ROOT.search(".stApp:not(:has(.a, .b)) .sidebar > * { display: none; }")
    sheets = sorted(Path(selftrain_ui.__file__).parent.glob("assets/*.css"))
    assert sheets and [sheet.name for sheet in sheets if PAST_A_ROOT.search(sheet.read_text())] == []
