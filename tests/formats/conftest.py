"""Fixtures that write a file and read it. A warning that a test does not expect is an error."""

import warnings

import pytest

import stabcut


class Seen:
    """A graph as plain dicts and sets, with the warnings that reading it gave."""

    def __init__(self, graph, notes=()):
        labels = graph.labels
        assert len(set(labels)) == len(labels)
        self.weights = dict(zip(labels, graph.weights.tolist(), strict=True))
        self.edges = {frozenset((labels[a], labels[b])) for a, b in zip(*graph.edge_arrays(), strict=True)}
        self.notes = list(notes)

    def matches(self, edges, weights=None):
        """`weights` is a dict, a list of vertices that weigh 1, or by default the ends of the edges."""
        if not isinstance(weights, dict):
            weights = dict.fromkeys(
                [end for edge in edges for end in edge] if weights is None else weights, 1
            )
        assert self.weights == weights
        assert self.edges == {frozenset(edge) for edge in edges}
        return True


@pytest.fixture
def seen():
    return Seen


@pytest.fixture
def load(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    def load(content, name="graph", weights=None, warns=None, **options):
        """`warns` is a piece of the one warning that is due, or ... for any warnings."""
        table = None if weights is None else write("weights.csv", weights)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = stabcut.read(write(name, content), weights=table, **options)
        assert all(warning.category is stabcut.InputWarning for warning in caught)
        notes = [str(warning.message) for warning in caught]
        if warns is not ...:
            assert [bool(warns) and warns in note for note in notes] == [True] * bool(warns), notes
        return Seen(graph, notes)

    return load
