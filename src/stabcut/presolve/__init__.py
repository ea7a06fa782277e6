"""Reductions, and the split of what they leave into components."""
