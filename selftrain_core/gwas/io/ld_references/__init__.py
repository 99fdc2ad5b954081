"""Read the LD references that PRS-CS, PRS-CSx and LDpred2 publish: correlation matrices and their map."""

from .matrices import LDReference, Matrix
from .opening import ld_reference_files, open_panel

__all__ = ["LDReference", "Matrix", "ld_reference_files", "open_panel"]
