"""Reads graphs from files and from other libraries' objects. docs/formats.md states the rules."""

from stabcut.formats.files.reading import read
from stabcut.formats.files.writers import write
from stabcut.formats.objects.graphs import as_graph, weighted_graph

__all__ = ["as_graph", "read", "weighted_graph", "write"]
