"""GML: nested lists of keys and values. Unlike NetworkX, this takes repeated edges and any text."""

import html
import re
from collections.abc import Hashable, Iterator

from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.files.declared import Declared
from stabcut.formats.files.detect import GRAPH
from stabcut.formats.source import Source
from stabcut.formats.values import shown, whole

_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]\n]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,30});")

_Fields = dict[str, tuple[str, int]]  # The text and the line of each key's value.


def read_gml(source: Source, choices: Choices) -> Draft:
    graph = Declared(source, choices)
    labels: list[Hashable] = []
    for kind, fields, line in _items(source, graph):
        if kind == "edge":
            graph.add_edge(_value(fields, "source"), _value(fields, "target"), line)
            continue
        vertex = graph.add_node(_value(fields, "id"), line)
        labels.append(_value(fields, "label" if "label" in fields else "name"))
        for name in filter(graph.wants, fields):
            text, line = fields[name]
            graph.set(vertex, name, text.strip('"') if graph.is_weight(name) else _value(fields, name), line)
    return graph.draft(labels)


def _value(fields: _Fields, key: str) -> Hashable:
    if key not in fields:
        return None
    text = fields[key][0]
    if text.startswith('"'):
        return _ENTITY.sub(_character, text[1:-1])
    number = whole(text)
    return text if number is None else number


def _character(entity: re.Match[str]) -> str:
    name = entity[1].lower()
    if not name.startswith("#"):
        return html.unescape(entity[0])
    code = int(name[2:], 16) if name[1] == "x" else int(name[1:])
    return chr(code) if code < 0xD800 or 0xE000 <= code < 0x110000 else entity[0]


def _items(source: Source, graph: Declared) -> Iterator[tuple[str, _Fields, int]]:
    """Each node and edge of the graph, with its line."""
    start = GRAPH.search(source.text) or re.search(rb"(?i)\s(graph\s*\[)", source.text)
    if not start:
        raise source.error("expected 'graph [' of GML; for another format, give --format")
    line = item_line = source.text.count(b"\n", 0, start.start(1)) + 1
    path: list[str] = []
    fields: _Fields = {}
    key, closed = "", False
    for match in _TOKEN.finditer(source.text[start.start(1) :].decode()):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#" and not key:
            continue
        elif token == "]" and path and not key:
            if path in (["graph", "node"], ["graph", "edge"]):
                yield path[1], fields, item_line
            path.pop()
            closed = closed or not path
        elif not key:
            if not token[0].isalpha() and token[0] != "_":
                raise source.error(f"expected a key, not {shown(token)}", line)
            key = token.lower()
        elif token == "[":
            if closed and not path and key in ("graph", "node", "edge"):
                raise source.error(f"'{key}' after the end of the graph: a file holds one graph", line)
            path.append(key)
            graph.check_depth(len(path), line)
            if len(path) == 2:
                fields, item_line = {}, line
            key = ""
        elif token == "]":
            raise source.error(f"the key {shown(key)} has no value", line)
        elif token[0] == '"' and token.count('"') == 1:
            raise source.error("a quote opens here and never closes: is the file cut off?", line)
        else:
            if len(path) == 2:
                fields[key] = token, line
            line += token.count("\n")
            key = ""
    if path:
        raise source.error(f"the list {shown(path[-1])} never closes: the file is cut off", line)
