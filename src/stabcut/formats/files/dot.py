"""DOT, the language of Graphviz: chains of edges, subgraphs as ends, ports and default attributes."""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft, check_size
from stabcut.formats.files.declared import Declared
from stabcut.formats.source import Source
from stabcut.formats.values import shown

_TOKEN = re.compile(
    r"""(?sx) (?: \s+ | /\*.*?\*/ | //[^\n]* | \#[^\n]* )*+
    (?: (?P<mark> -- | -> | [{}\[\];,=:+] )
      | (?P<word> (?:[^\W\d]|[^\0-\x7f])(?:\w|[^\0-\x7f])* | -?(?:\.\d++|\d++\.?+\d*+)(?![\w.]) )
      | "(?P<text> (?:[^"\\]|\\.)*+ )"
      | (?P<other> [\w.]+ | . | \Z) )"""
)
_ANGLES = re.compile("[<>]")
_PLAIN_NUMBER = re.compile(r"0|-?[1-9]\d{0,17}", re.A)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_Attributes = dict[str, tuple[str, int]]  # The text and the line of each.


@dataclass
class _Scope:
    """The graph or a subgraph. One that is opened again by its name has kept all of this."""

    defaults: ChainMap[str, tuple[str, int]] = field(default_factory=ChainMap)
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)


def read_dot(source: Source, choices: Choices) -> Draft:
    return _Parser(source, choices).read()


def _tokens(source: Source) -> Iterator[tuple[str, str, int]]:
    """The kind, the text and the line of each token. The kind is "id", "end", a mark or a keyword."""
    text, at, line = source.text.decode(), 0, 1
    counted = 0
    while match := _TOKEN.match(text, at):
        kind = match.lastgroup or ""
        token, at = match[kind], match.end()
        line += text.count("\n", counted, match.start(kind))
        counted = match.start(kind)
        if kind == "mark":
            yield token, token, line
        elif kind == "word":
            yield token.lower() if token.lower() in _KEYWORDS else "id", token, line
        elif kind == "text":
            yield "id", token.replace("\\\n", "").replace('\\"', '"'), line
        elif token == "<":
            depth = 1
            for angle in _ANGLES.finditer(text, at):
                depth += 1 if angle[0] == "<" else -1
                if not depth:
                    yield "id", text[at : angle.start()], line
                    at = angle.end()
                    break
            else:
                raise source.error("a '<' opens here and never closes: is the file cut off?", line)
        elif token == '"':
            raise source.error("a quote opens here and never closes: is the file cut off?", line)
        elif token:
            raise source.error(f"{shown(token)} is not DOT; such a name needs double quotes", line)
        else:
            yield "end", "", line


class _Parser:
    def __init__(self, source: Source, choices: Choices) -> None:
        self.source, self.graph = source, Declared(source, choices)
        self.tokens = _tokens(source)
        self.kind, self.text, self.line = next(self.tokens)
        self.edge_count = 0

    def read(self) -> Draft:
        self._accept("strict")
        if not self._accept("digraph"):
            self._expect("graph")
        self._accept("id")
        self._block(_Scope(), 1)
        self._accept(";")
        if self.kind != "end":
            cause = f"{shown(self.text)} after the end of the graph: a file holds one graph"
            raise self.source.error(cause, self.line)
        ids = list(map(str, self.graph.numbers))
        is_numbered = all(map(_PLAIN_NUMBER.fullmatch, ids))
        draft = self.graph.draft()
        if is_numbered and draft.labels == ids:
            draft.labels = list(map(int, ids))
        return draft

    def _accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.kind, self.text, self.line = next(self.tokens)
        return True

    def _expect(self, kind: str) -> str:
        text = self.text
        if not self._accept(kind):
            found = "the end: the file is cut off" if self.kind == "end" else shown(self.text)
            raise self.source.error(
                f"expected {'a name' if kind == 'id' else repr(kind)}, not {found}", self.line
            )
        return text

    def _id(self) -> str:
        text = self._expect("id")
        while self._accept("+"):
            text += self._expect("id")
        return text

    def _attributes(self) -> _Attributes:
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                name, line = self._id(), self.line
                found[name] = self._id() if self._accept("=") else "true", line
                _ = self._accept(",") or self._accept(";")
        return found

    def _block(self, scope: _Scope, depth: int) -> None:
        """Read the statements between braces."""
        self.graph.check_depth(depth, self.line)
        self._expect("{")
        while not self._accept("}"):
            if self._accept("node"):
                scope.defaults.update(self._attributes())
            elif self._accept("edge") or self._accept("graph"):
                self._id() if self._accept("=") else self._attributes()
            elif not self._accept(";"):
                scope.members.update(self._statement(scope, depth))

    def _statement(self, scope: _Scope, depth: int) -> dict[str, None]:
        is_subgraph = self.kind in ("subgraph", "{")
        members = last = self._end(scope, depth)
        is_edge = False
        while self._accept("--") or self._accept("->"):
            is_edge, line = True, self.line
            tails, last = last, self._end(scope, depth)
            self.edge_count += len(tails) * len(last)
            check_size(self.source, line, 0, self.edge_count)
            for tail in tails:
                for head in last:
                    self.graph.add_edge(tail, head, line)
            members.update(last)
        attributes = self._attributes()
        for node in () if is_edge or is_subgraph else members:
            self._describe(node, attributes)
        return members

    def _end(self, scope: _Scope, depth: int) -> dict[str, None]:
        """The nodes of one end of an edge, in a new dict. An assignment to the graph has none."""
        if self._accept("subgraph") or self.kind == "{":
            inner = _Scope(scope.defaults.new_child())
            inner = scope.subgraphs.setdefault(self._id(), inner) if self.kind == "id" else inner
            if self.kind == "{":
                self._block(inner, depth + 1)
            return dict(inner.members)
        nodes: dict[str, None] = {}
        while not nodes or self._accept(","):
            line, node = self.line, self._id()
            if self._accept("="):
                self._id()
                break
            while self._accept(":"):
                self._id()
            if node not in self.graph.numbers:
                self.graph.add_node(node, line)
                self._describe(node, scope.defaults)
            nodes[node] = None
        return nodes

    def _describe(self, node: str, attributes: Mapping[str, tuple[str, int]]) -> None:
        """An empty value undoes a default."""
        for name, (text, line) in attributes.items():
            self.graph.set(self.graph.numbers[node], name, node if text == r"\N" else text or None, line)
