"""Turn a parser's failure on an LD reference's file into an error that names the file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError
from ..containers import DAMAGE_ERRORS

# h5py and rdata have no error of their own for a file that is not what they expect.
_PARSER_ERRORS = (OSError, ValueError, LookupError, TypeError, AssertionError, RuntimeError, AttributeError)


@contextmanager
def damage_refused(name: str, expected: str) -> Iterator[None]:
    """Read the file `name` inside this block. `expected` says what it should hold, such as "an R object"."""
    try:
        yield
    except InputError:
        raise
    except (*DAMAGE_ERRORS, *_PARSER_ERRORS) as error:
        if isinstance(error, OSError) and error.errno:
            reason = os.strerror(error.errno)
            raise InputError(f"{name} cannot be read: {reason}. Check its path and permissions.") from None
        raise InputError(
            f"{name} is truncated or damaged: it cannot be read to its end as {expected}. Download or unpack "
            "it again."
        ) from None
