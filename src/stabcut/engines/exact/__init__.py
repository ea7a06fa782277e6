"""Searches that end in a proof, and their open work."""
