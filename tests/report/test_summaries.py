"""Results show their labels, and the labels stay text."""

from xml.etree import ElementTree

import pytest

import stabcut

FUNCTIONS = [stabcut.solve, stabcut.bound]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_labels_are_shown_as_text(function):
    result = function([("hub", label) for label in ("<script>&", "a, b", "\x1b[2J", (1, 2))])
    shown = "<script>&, 'a, b', \\x1b[2J, (1, 2)"
    assert result.summary().endswith(shown)
    table = ElementTree.fromstring(result._repr_html_())
    assert table[-1][1].text == shown and {each.tag for each in table.iter()} == {"table", "tr", "th", "td"}


@pytest.mark.parametrize("function", FUNCTIONS)
def test_many_labels_are_cut_off(function):
    line = function(stabcut.Graph(vertices=range(1000, 3000))).summary().splitlines()[-1]
    assert "1000, 1001" in line and "1011 and 1,988 more: see .solution" in line


@pytest.mark.parametrize("function", FUNCTIONS)
def test_weights_go_with_the_call(function):
    assert function([("a", "b"), ("b", "c")], weights={"b": 5}).solution == ["b"]
