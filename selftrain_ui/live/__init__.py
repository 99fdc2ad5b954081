"""Simulations that run in the background, shared by all visitors."""
