"""The methods that `tune` and the dashboard offer. To add one, add its module's name to the list."""

from importlib import import_module

from .base import Estimator
from .method import Method

# Each of these modules has a `METHOD`. Charts and tables keep this order.
_MODULES = (
    "block_ridge",
    "threshold",
    "lassosum2",
    "ldpred2",
)

# What `tune` runs unless it is told otherwise. A new method stays out, so that scripts keep their results.
DEFAULT_METHODS = ("ridge", "threshold", "lassosum2", "ldpred2")

METHODS: dict[str, Method] = {}


def register(module: str) -> None:
    """Offer the `METHOD` of a module in this package."""
    method = import_module(f".{module}", __package__).METHOD
    if method.key != method.key.lower() or method.key in (*METHODS, "ensemble"):
        raise ValueError(f"{module} has the key {method.key!r}. Give it an unused key in lower case.")
    METHODS[method.key] = method


def simulated_estimators() -> dict[str, Estimator]:
    """Each method's estimator for simulations, by the name that the dashboard shows."""
    return {method.name: method.candidates.estimator for method in METHODS.values()}


for _module in _MODULES:
    register(_module)
