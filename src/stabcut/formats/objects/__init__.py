"""Graphs and weights that are already in memory."""
