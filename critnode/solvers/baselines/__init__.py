"""What the baselines, the local search and the integer programmes share."""
