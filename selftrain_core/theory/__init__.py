"""Deterministic equivalents and the limits built on them."""
