"""The controls that every page shares."""

from functools import lru_cache
from math import ceil

from selftrain_core.model import MAX_SIZE
from selftrain_core.theory import HUMAN_RHO

from .kinds import Flag, Number, Typed, stepped

MIN_PEOPLE = 20
PEOPLE_KEY = "n"

# Where a finely stepped logarithmic slider stops, within each power of ten.
FINE = "1 1.5 2 3 5 7"

H2 = Number(
    "h2",
    "h² · heritability",
    0.8,
    0.01,
    1,
    step=0.01,
    help="The share of the trait's variance that the variants explain. No score can have an R² above it.",
)
KAPPA = stepped(
    "kappa",
    "κ · share of causal variants",
    0.1,
    1e-5,
    1,
    help="The share of variants with an effect. Sparse methods gain by finding them. Ridge shrinks every "
    "variant alike, so at fixed h² its limit does not depend on κ.",
)
RATIO = stepped(
    "p_over_n",
    "p/n · variants per person",
    1.0,
    0.001,
    100,
    FINE,
    help="Sets the study's size n from the number of variants p. A larger ratio means noisier statistics.",
)
N_W = stepped(
    "n_w",
    "n_w · reference panel size",
    1000,
    10,
    MAX_SIZE,
    FINE,
    help="The people in the public panel from which correlations between variants are estimated.",
)
RHO = Number(
    "rho",
    "ρ · LD between neighbours",
    0.9,
    0,
    0.99,
    step=0.01,
    help="Linkage disequilibrium: the correlation of neighbouring variants. Within a block it falls "
    "geometrically with distance. 0 means no LD. "
    f"A European genome at HapMap3 density is like {HUMAN_RHO}: that gives the mean LD score, about 17.5, "
    "measured on chromosome 22 of 1000 Genomes.",
)
N_BLOCKS = stepped(
    "n_blocks",
    "LD blocks",
    20,
    1,
    20_000,
    help="Variants in different blocks are uncorrelated. As many blocks as variants means no LD.",
)
RHO_W = Number(
    "rho_w",
    "ρ_w · the panel's LD",
    RHO.default,
    0,
    0.99,
    step=0.01,
    follows=RHO,
    help="The LD of the reference panel's population. It moves with ρ until you set it. The analyst has no "
    "other LD, so the fit, the added noise and the score's variance all rest on it.",
)
MAIN = (H2, KAPPA, RATIO, N_W, RHO, N_BLOCKS)

P = stepped(
    "p",
    "p · variants",
    5000,
    20,
    MAX_SIZE,
    help="Theory is a limit for many variants. Simulation lands closer to it as p grows, and takes longer.",
)
TRAIN = Number(
    "train_fraction",
    "Training share",
    0.8,
    0.1,
    0.95,
    step=0.05,
    help="The share of the study that fits the score. The rest validates it.",
)
REPLICATES = stepped(
    "replicates",
    "Replicates",
    100,
    1,
    1000,
    help="How many studies are simulated. Four times as many roughly halve the error bands.",
)
THETA_MIN = stepped(
    "theta_min", "Smallest θ", 0.01, 1e-4, 1e5, "1", help="The left end of the grid of 40 ridge penalties."
)
THETA_MAX = stepped(
    "theta_max", "Largest θ", 1000.0, 1e-3, 1e6, "1", help="The right end of the grid of 40 ridge penalties."
)
SEED = Number("seed", "Seed", 0, 0, 2**32 - 1, help="The same seed gives the same simulated numbers.")
FOLDED = (P, TRAIN, REPLICATES, THETA_MIN, THETA_MAX, SEED)

SHARED = MAIN + FOLDED


@lru_cache(maxsize=64)
def people_control(p: int) -> Typed:
    """The study's size, which is typed beside p/n and sets it. Links hold only p/n."""
    low, high = max(ceil(p / RATIO.high), MIN_PEOPLE), min(round(p / RATIO.low), MAX_SIZE)
    return Typed(PEOPLE_KEY, "n", low, low, high)


PRESENT = Flag(
    "present",
    "Presentation mode",
    False,
    help="Large type, and the main charts fitted to the screen. Page Down and Page Up, or the arrow keys, "
    "step through the main pages.",
)
FORMULA = Flag("formula", "Show the formula", False)
# These change how a page is shown, and none of its numbers.
DISPLAY = (PRESENT, FORMULA)
