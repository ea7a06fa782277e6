"""JSON: nodes and links as NetworkX, D3 and Cytoscape write them, and tables and lists of neighbours."""

import ast
import json
import re
import warnings
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.files.declared import Declared
from stabcut.formats.source import Source
from stabcut.formats.tables.layout import read_table
from stabcut.formats.tables.words import paired_ends, sure_ends
from stabcut.formats.values import csv_row, shown

_PRINTED_ARRAY = re.compile(rb"\s*\[(\s*\[[-+\d.e\s]*+\])++\]\s*")  # NumPy prints no commas.
_NODES, _EDGES = ("nodes", "vertices"), ("links", "edges")
_IDS = ("id", "key", "name", "label")
_NESTED = ("data", "attributes", "metadata", "properties")  # Where some programs keep an item's attributes.
_MAX_LITERAL_BYTES = 1 << 24  # Python's parser takes about 100 bytes of memory for each.


def read_json(source: Source, choices: Choices) -> Draft:
    content = _parsed(source)
    source.has_lines = False
    for key in ("graphs", "graph", "elements"):
        if isinstance(content, dict) and content.get(key) and not content.keys() & {*_NODES, *_EDGES}:
            content = _unwrapped(source, content, key)
    if isinstance(content, dict) and _is_node_link(content):
        if (
            choices.columns
            or choices.where
            or choices.header is not None
            or choices.format not in (None, "json")
        ):
            raise source.error("JSON of nodes and links is no table, so it takes no option for tables")
        try:
            return _node_link(source, content, choices)
        except RecursionError:
            raise source.error("an id is nested too deeply") from None
    if (choices.label or choices.weight) and choices.format != "points":
        raise source.error(f"this JSON lists no nodes, so none has {shown(choices.label or choices.weight)}")
    rows, found = _as_table(source, content, choices)
    text = "".join(csv_row("" if cell is None else _text(cell) for cell in row) + "\n" for row in rows)
    source.text, source.separator = text.encode(errors="replace"), ","
    return read_table(source, replace(found, format=None) if found.format == "json" else found)


def _parsed(source: Source) -> Any:
    """JSON, JSON Lines, or the like as Python prints it."""
    try:
        return json.loads(source.text)
    except json.JSONDecodeError as error:
        fault = error
    except (RecursionError, ValueError):
        raise source.error("the JSON is nested too deeply, or has a number that is too long") from None
    try:
        if fault.msg == "Extra data":
            return [json.loads(line) for line in source.text.splitlines() if line.strip()]
        if _PRINTED_ARRAY.fullmatch(source.text):
            return [row.split() for row in re.findall(r"(?<=\[)[^\[\]]*(?=\])", source.text.decode())]
        if len(source.text) <= _MAX_LITERAL_BYTES:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return ast.literal_eval(source.text.decode().strip())
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        pass
    is_cut = fault.pos >= len(fault.doc.rstrip()) or fault.msg.startswith("Unterminated")
    raise source.error(f"not valid JSON: {fault.msg}{': the file is cut off' * is_cut}", fault.lineno)


def _unwrapped(source: Source, content: dict[Any, Any], key: str) -> Any:
    inner = content[key]
    if isinstance(inner, dict) and inner.keys() & {*_NODES, *_EDGES}:
        return inner
    if not isinstance(inner, list) or not all(isinstance(item, dict) for item in inner):
        return content
    if key == "elements":
        is_edge = ["source" in _flat(item) for item in inner]
        items = list(zip(inner, is_edge, strict=True))
        return {"nodes": [i for i, edge in items if not edge], "edges": [i for i, edge in items if edge]}
    if len(inner) > 1:
        raise source.error("a second graph: a file holds one graph")
    return inner[0]


def _is_node_link(content: dict[Any, Any]) -> bool:
    return any(isinstance(content.get(key), list | dict) for key in (*_NODES, *_EDGES))


def _flat(item: dict[Any, Any]) -> dict[Any, Any]:
    for key in _NESTED:
        if isinstance(item.get(key), dict):
            item = item[key] | item
    return item


def _id(value: Any) -> Hashable:
    """Lists stand for tuples, and D3 puts a whole node in place of its id."""
    if isinstance(value, dict):
        return _id(next((value[key] for key in _IDS if key in value), None))
    return tuple(map(_id, value)) if isinstance(value, list | tuple | set) else value


def _text(value: Any) -> str:
    is_tuple = isinstance(value, list) and not any(isinstance(part, list | dict) for part in value)
    return str(tuple(value) if is_tuple else value)


def _node_link(source: Source, content: dict[Any, Any], choices: Choices) -> Draft:
    graph = Declared(source, choices)
    nodes = next((content[key] for key in _NODES if isinstance(content.get(key), list | dict)), None)
    if isinstance(nodes, dict):
        nodes = [(node if isinstance(node, dict) else {}) | {"id": id} for id, node in nodes.items()]
    records = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes or ()]
    key = next((key for key in _IDS if any(key in record for record in records)), "")
    ids = [_id(record.get(key)) for record in records]
    pairs = _pairs(source, content, ids)
    ends = {end for pair in pairs for end in pair}
    # D3 and early NetworkX refer to a node by its place in the list.
    is_by_place = key != "id" or not any(type(id) is int for id in ids)
    is_by_place &= all(type(end) is int and 0 <= end < len(ids) for end in ends)
    is_by_place &= not key or not ends <= set(ids)
    if nodes and key == "id" and not ends <= set(ids) and set(map(str, ends)) <= set(ids):
        # For Cytoscape, NetworkX writes the ids as text, and the ends as they are.
        if is_by_place and "value" not in records[0] and ids != list(map(str, range(len(ids)))):
            raise source.error("the links' ends are numbers, which may be the nodes' ids or their places")
        pairs, is_by_place = [(str(tail), str(head)) for tail, head in pairs], False
    for place, record in enumerate(records):
        vertex = graph.add_node(place if is_by_place else ids[place], 0)
        for name, value in record.items():
            if graph.wants(str(name)) and value is not None:
                graph.set(vertex, str(name), _id(value), 0)
    for tail, head in pairs:
        graph.add_edge(tail, head, 0)
        for end in (tail, head) if nodes is None else ():
            if end not in graph.numbers:
                graph.add_node(end, 0)
    draft = graph.draft(ids if is_by_place else None)
    draft.is_open = nodes is None
    return draft


def _pairs(source: Source, content: dict[Any, Any], ids: list[Hashable]) -> list[tuple[Hashable, Hashable]]:
    lists = content.get("adjacency")
    if isinstance(lists, list) and len(lists) == len(ids) and all(isinstance(each, list) for each in lists):
        return [(id, _id(other)) for id, others in zip(ids, lists, strict=True) for other in others]
    found = [content[key] for key in _EDGES if isinstance(content.get(key), list | dict)]
    if not found:
        raise source.error("the JSON has nodes, but no list of 'links' or 'edges'")
    pairs: list[tuple[Hashable, Hashable]] = []
    keys: list[Any] = []
    for link in (link for each in found for link in (each.values() if isinstance(each, dict) else each)):
        if isinstance(link, dict):
            link = _flat(link)
            if "source" in link and "target" in link:
                keys = ["source", "target"]
            elif not keys or keys[0] not in link or keys[1] not in link:
                keys = [list(link)[column] for column in sure_ends(list(map(str, link)))]
            link = [link[key] for key in keys]
        has_data = (
            isinstance(link, list | tuple) and len(link) == 3 and isinstance(link[2], int | float | dict)
        )
        if not isinstance(link, list | tuple) or (len(link) != 2 and not has_data):
            raise source.error(f"link {len(pairs) + 1:,} needs a source and a target, and no other end")
        pairs.append((_id(link[0]), _id(link[1])))
    return pairs


def _as_table(source: Source, content: Any, choices: Choices) -> tuple[Iterable[Iterable[Any]], Choices]:
    """The rows of a table that says the same, and how to read it."""
    with_header = replace(choices, header=True)
    if isinstance(content, dict) and _all([content.get("columns"), content.get("data")], list):
        rows, index = content["data"], content.get("index")
        if _all(rows, list) and isinstance(index, list) and len(index) == len(rows):
            named = ([name, *row] for name, row in zip(index, rows, strict=True))
            return [["", *content["columns"]], *named], with_header
    if isinstance(content, list | tuple | set) and content:
        if _all(content, list | tuple | set):
            return content, replace(choices, header=choices.header or False)
        if _all(content, dict):
            names = list(dict.fromkeys(name for record in content for name in record))
            return [names, *([record.get(name) for name in names] for record in content)], with_header
    if isinstance(content, dict) and content and _all(content.values(), list | tuple | set | dict):
        columns = list(content.values())
        is_grid = _all(columns, dict) and columns[0] and all(c.keys() == columns[0].keys() for c in columns)
        if is_grid and not any(isinstance(cell, dict) for cell in columns[0].values()):
            grid = [["", *content], *([name, *(column[name] for column in columns)] for name in columns[0])]
            by_rows = _are_columns(list(map(str, columns[0])), list(map(str, content)), choices)
            return zip(*grid, strict=True) if by_rows else grid, with_header
        is_even = _all(columns, list) and len(set(map(len, columns))) == 1
        if is_even and (choices.columns or choices.where or sure_ends(list(map(str, content)))):
            return [content, *zip(*columns, strict=True)], with_header
        return _neighbors(source, content, choices)
    raise source.error("this JSON holds neither nodes and links, nor a table, nor lists of neighbours")


def _are_columns(inner: list[str], outer: list[str], choices: Choices) -> bool:
    """Whether the inner keys of a table name its columns, as with orient="index" in pandas.

    Columns are named like ends, or by words where rows have numbers, or else they are the fewer.
    """

    def signs(keys: list[str]) -> tuple[bool, bool, bool, int]:
        are_given = bool(choices.columns) and set(choices.columns) <= set(keys)
        return (
            are_given,
            bool(sure_ends(keys) or paired_ends(keys)),
            not all(map(str.isdigit, keys)),
            -len(keys),
        )

    return signs(inner) > signs(outer)


def _neighbors(source: Source, content: dict[Any, Any], choices: Choices) -> tuple[list[list[Any]], Choices]:
    rows = [[vertex, *others] for vertex, others in content.items()]
    if choices.format in ("groups", "sets", "points"):
        label = choices.label or ("1" if choices.format == "points" else None)
        return rows, replace(choices, header=False, has_row_names=True, label=label)
    keys, others = set(map(_text, content)), {_text(other) for row in rows for other in row[1:]}
    is_nested = any(isinstance(x, list | tuple | dict) and _text(x) not in keys for row in rows for x in row)
    if is_nested or (others and not keys & others and choices.format != "adjlist"):
        raise source.error(
            "the lists of this JSON do not name its keys; "
            "if they hold plain labels, give --format adjlist for neighbours, --format groups "
            "or --format sets"
        )
    return rows, replace(choices, format="adjlist", header=False)


def _all(items: Iterable[Any], kind: Any) -> bool:
    return all(isinstance(item, kind) for item in items)
