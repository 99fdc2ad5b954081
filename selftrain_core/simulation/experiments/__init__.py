"""One file for each experiment: what it measures in a batch of replicates, and the result that it returns."""
