"""The best set so far, rounding and local search."""
