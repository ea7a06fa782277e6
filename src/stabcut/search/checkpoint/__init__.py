"""Saves a run, and goes on from it. docs/checkpoints.md describes the file."""
