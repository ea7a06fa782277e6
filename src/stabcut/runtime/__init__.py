"""Stopping, waiting and threads."""
