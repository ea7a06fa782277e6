"""Turns users' Python objects into the arrays of a graph. It stands below `Graph`, which calls it."""
