"""Read GWAS files and reference panels, and write output files safely."""

from .filesets import PANEL_ENDINGS, split_ending
from .formats import ROLES
from .layout import Preview, preview
from .outputs import check_folder, write_files
from .source import Source, input_files

__all__ = [
    "PANEL_ENDINGS",
    "ROLES",
    "Preview",
    "Source",
    "check_folder",
    "input_files",
    "preview",
    "split_ending",
    "write_files",
]
