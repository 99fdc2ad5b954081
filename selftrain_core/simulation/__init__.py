"""Data draws and the experiments that run them through the self-training loop."""
