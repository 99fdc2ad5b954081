"""Self-training on real files: `io` reads them, `qc` checks them, and `tuning` fits and chooses a score.

What those three share is here: the error for bad input, and the limits on input.
"""

from .errors import InputError, quoted, reword_options
from .limits import MAX_N, MAX_UPLOAD_BYTES, MIN_N

__all__ = ["MAX_N", "MAX_UPLOAD_BYTES", "MIN_N", "InputError", "quoted", "reword_options"]
