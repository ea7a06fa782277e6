"""Nodes with attributes, and edges that refer to them by id, as GML, GraphML and their like have them."""

from collections.abc import Hashable

import numpy as np

from stabcut import _limits
from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft, assign_weights
from stabcut.formats.source import Source
from stabcut.formats.values import shown, weights_of, whole


class Declared:
    """Gathers a graph. An edge may come before its nodes. The case of an attribute's name is ignored."""

    def __init__(self, source: Source, choices: Choices) -> None:
        self.source, self.choices = source, choices
        self.numbers: dict[Hashable, int] = {}
        self.weights: dict[int, tuple[str, int]] = {}  # The text and the line, by vertex number.
        self.whole_attributes: set[str] = set()  # Those that the file declares as integers.
        self._weight = (choices.weight or "weight").lower()
        self._label = choices.label and choices.label.lower()
        self._names: dict[int, Hashable] = {}
        self._attributes: dict[str, bool] = {}  # All that were seen, and whether each is wanted.
        self._node_lines: list[int] = []
        self._ends: list[Hashable] = []
        self._edge_lines: list[int] = []

    def check_depth(self, depth: int, line: int) -> None:
        if depth > _limits.MAX_NESTING:
            raise self.source.error(f"nested deeper than the limit of {_limits.MAX_NESTING}", line)

    def add_node(self, id: Hashable, line: int) -> int:
        if id is None:
            raise self.source.error("a node has no id", line)
        if id in self.numbers:
            raise self.source.error(f"a second node has the id {shown(id)}", line)
        self._node_lines.append(line)
        return self.numbers.setdefault(id, len(self.numbers))

    def add_edge(self, tail: Hashable, head: Hashable, line: int) -> None:
        if tail is None or head is None:
            raise self.source.error("an edge needs a source and a target", line)
        self._ends += (tail, head)
        self._edge_lines.append(line)

    def is_weight(self, name: str) -> bool:
        return name.lower() == self._weight

    def wants(self, name: str) -> bool:
        """Whether this attribute gives the weights or the labels."""
        if name not in self._attributes:
            self._attributes[name] = name.lower() in (self._weight, self._label)
        return self._attributes[name]

    def set(self, vertex: int, name: str, value: Hashable, line: int) -> None:
        """None takes the attribute away."""
        if self.wants(name):
            if self.is_weight(name) and value is None:
                self.weights.pop(vertex, None)
            elif self.is_weight(name):
                self.weights[vertex] = str(value), line
            if name.lower() == self._label:
                self._names[vertex] = value

    def set_default(self, name: str, text: str, line: int) -> None:
        if self.is_weight(name):
            self.weights = dict.fromkeys(self.numbers.values(), (text, line)) | self.weights
        if name.lower() == self._label:
            self._names = dict.fromkeys(self.numbers.values(), text) | self._names

    def draft(self, names: list[Hashable] | None = None) -> Draft:
        """`names` take the place of the ids if they are complete and distinct, and the user chose none."""
        ends = np.array([self.numbers.get(end, -1) for end in self._ends], dtype=np.int64)
        for end in np.flatnonzero(ends < 0)[:1]:
            cause = f"an edge ends at {shown(self._ends[end])}, which is no node's id"
            raise self.source.error(cause, self._edge_lines[end // 2])
        draft = Draft(list(self.numbers), ends[::2], ends[1::2])
        if self._label:
            draft.labels = self._labels() if self._names or self._label != "id" else draft.labels
        elif names is not None and None not in names and len(set(names)) == len(names):
            draft.labels = names
        else:
            draft.other_names = next((n for n in self._attributes if n.lower() in ("name", "label")), "")
        if self.weights:
            texts, lines = zip(*self.weights.values(), strict=True)
            values = weights_of(self.source, texts, lines)
            draft.reading = f"weights from the attribute {shown(self.choices.weight or 'weight')}"
            assign_weights(self.source, draft, np.array(list(self.weights)), values, lines)
        elif self.choices.weight:
            cause = (
                f"--weights: there is no file {shown(self.choices.weight)}, and no node has this attribute"
            )
            raise self.source.error(f"{cause}; {self._known()}")
        return draft

    def _known(self) -> str:
        return "the nodes have " + ", ".join(map(shown, list(dict.fromkeys(["id", *self._attributes]))[:10]))

    def _labels(self) -> list[Hashable]:
        name = shown(self.choices.label)
        if self.numbers and not self._names:
            raise self.source.error(f"--label: no node has the attribute {name}; {self._known()}")
        owners: dict[Hashable, Hashable] = {}
        for id, vertex in self.numbers.items():
            label, line = self._names.get(vertex), self._node_lines[vertex]
            if label is None or label == "":
                raise self.source.error(f"--label: the node {shown(id)} has no {name}", line)
            if self._label in self.whole_attributes and (number := whole(str(label))) is not None:
                label = number
            if owners.setdefault(label, id) != id:
                cause = (
                    f"the nodes {shown(owners[label])} and {shown(id)} both have the {name} {shown(label)}"
                )
                raise self.source.error(f"--label: {cause}", line)
        return list(owners)
