"""Argument checks. Each error names the parameter, the value received and what to pass instead."""

import reprlib
from collections.abc import Sequence
from numbers import Integral, Real
from typing import TypeVar

import numpy as np

from .arrays import Floats

T = TypeVar("T")

MIN_THETA = 1e-8
MAX_THETA = 1e12


def shown(value: object) -> str:
    """Return a value as an error message quotes it, shortened to fit a line."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def short_list(values: Floats, most: int = 6) -> str:
    """Return numbers as a repr shows them: three digits each, and only the first few."""
    listed = ", ".join(f"{value:.3g}" for value in values[:most])
    return f"[{listed}, …]" if len(values) > most else f"[{listed}]"


def real(name: str, value: object, low: float, high: float) -> float:
    """Require a number in [low, high], and return it as a float."""
    if type(value) is float and low <= value <= high:  # A page builds dozens of scenarios at each redraw.
        return value
    rule = f"Pass a number from {low:g} to {high:g}."
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} = {shown(value)} is not a number. {rule}")
    if value < low or not value <= high:
        raise ValueError(f"{name} = {shown(value)} is out of range. {rule}")
    return float(value)


def whole(name: str, value: object, low: int, high: int) -> int:
    """Require an integer in [low, high], and return it as an int."""
    if type(value) is int and low <= value <= high:
        return value
    rule = f"Pass an int from {low:,} to {high:,}."
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} = {shown(value)} is not an integer. {rule}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} = {shown(value)} is out of range. {rule}")
    return int(value)


def flag(name: str, value: object) -> bool:
    """Require True or False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} = {shown(value)} is not a truth value. Pass True or False.")
    return bool(value)


def one_of(name: str, value: object, options: Sequence[str]) -> str:
    """Require one of the given names."""
    if not isinstance(value, str) or value not in options:
        error = ValueError if isinstance(value, str) else TypeError
        raise error(f"{name} = {shown(value)} is not a known choice. Pass one of: {', '.join(options)}.")
    return value


def instance(name: str, value: object, kind: type[T]) -> T:
    """Require an object of the given class."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} = {shown(value)} has the wrong type. Pass a {kind.__name__}.")
    return value


def several(name: str, values: object, kind: type[T], most: int) -> tuple[T, ...]:
    """Require a list of 1 to `most` objects of the given class, and return it as a tuple."""
    rule = f"Pass a list of 1 to {most} {kind.__name__} objects."
    if not isinstance(values, list | tuple):
        raise TypeError(f"{name} = {shown(values)} is not a list. {rule}")
    if not 1 <= len(values) <= most:
        raise ValueError(f"{name} has {len(values)} entries. {rule}")
    return tuple(instance(f"{name}[{i}]", value, kind) for i, value in enumerate(values))


def reals(
    name: str, values: object, low: float, high: float, most: int = 100_000, *, infinite: bool = False
) -> Floats:
    """Require one or more numbers in [low, high], and return a new 1-D array. `infinite` admits +inf."""
    floats = values if isinstance(values, tuple) and len(values) <= most else ()
    if floats and all(type(one) is float and low <= one <= high for one in floats):
        return np.array(floats)  # For a few numbers, this is several times as quick as the checks below.
    largest = f"{high:g} or inf" if infinite else f"{high:g}"
    rule = f"Pass a flat list of 1 to {most:,} numbers, each from {low:g} to {largest}."
    try:
        array = np.atleast_1d(np.asarray(values))
    except ValueError:
        raise ValueError(f"{name} = {shown(values)} is ragged. {rule}") from None
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} = {shown(values)} does not hold numbers only. {rule}")
    if array.ndim != 1 or not 1 <= array.size <= most:
        raise ValueError(f"{name} has shape {array.shape}. {rule}")
    if not (low <= array.min() and array.max() <= high):
        outside = ~((array >= low) & ((array <= high) | (np.isposinf(array) & infinite)))
        if outside.any():
            raise ValueError(f"{name} holds {shown(array[outside][0])}, which is out of range. {rule}")
    return array.astype(float)


def penalty(value: object) -> float:
    """Require one ridge penalty θ, or inf, which stands for the marginal estimator."""
    if isinstance(value, Real) and value == np.inf:
        return np.inf
    return real("theta", value, MIN_THETA, MAX_THETA)


def penalties(values: object, name: str = "thetas", *, infinite: bool = False, most: int = 100_000) -> Floats:
    """Require ridge penalties θ. `infinite` admits θ = inf, which stands for the marginal estimator."""
    return reals(name, values, MIN_THETA, MAX_THETA, most, infinite=infinite)


def sample_sizes(n: Floats | float, variants: int) -> Floats:
    """Return each variant's sample size, given one number for all or one for each."""
    if np.shape(n) not in {(), (1,), (variants,)}:
        raise ValueError(
            f"n has shape {np.shape(n)}. Pass one number, or one for each of {variants:,} variants."
        )
    return np.broadcast_to(n, variants).astype(float)
