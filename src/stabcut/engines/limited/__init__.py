"""Engines for sets under limits. The weights of their tasks have any sign."""
