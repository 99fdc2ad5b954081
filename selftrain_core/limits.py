"""Limits on the time and memory of a simulation or a fit. Theory has far wider ones."""

MAX_P = 100_000
MAX_PANEL_ENTRIES = 50_000_000
MAX_PANEL_RANK = 3000
MAX_RUN_BYTES = 1_500_000_000
LARGE_PANEL_BYTES = 80_000_000
MAX_EXPLICIT_ENTRIES = 100_000_000
MAX_REPLICATES = 10_000
MAX_SPLITS = 64
MAX_CANDIDATES = 1000
MAX_SEED = 2**63 - 1

SCALE_ADVICE = (
    " Or simulate a scale model, such as scenario.scaled(p=1000). Add blockwise=True for BlockRidge, "
    "Lassosum2 and LDpred2."
)


class TooLargeError(ValueError):
    """The request is valid, and past a stated limit on time or memory."""
