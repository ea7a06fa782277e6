"""Adjacency lists with a line for each neighbour: NetworkX's multiline format, and LGL."""

import re
from dataclasses import replace

from stabcut.formats.draft import Draft, cut_off
from stabcut.formats.source import Source
from stabcut.formats.tables.labels import build_of
from stabcut.formats.tables.lists import NETWORKX, Lists
from stabcut.formats.tables.notation import rewrite
from stabcut.formats.tables.sheet import Sheet, sample_lines
from stabcut.formats.values import is_number, shown


def rewrite_multiline(source: Source) -> bool:
    """Turn NetworkX's multiline adjacency list into a plain one: `vertex degree`, then `neighbour {data}`."""
    lines = sample_lines(source) if NETWORKX.match(source.text) or source.text.find(b"{", 0, 4096) > 0 else []
    if not lines or not re.fullmatch(rb"[^{]*\S\s+\d+\s*", lines[0]):
        return False
    degrees = [line.split()[-1] for line in lines]
    first = next((place for place, degree in enumerate(degrees) if degree != b"0"), None)
    if first is None:
        if not NETWORKX.match(source.text) or any(line.split() == [b"0"] for line in lines):
            return False
    elif (
        not degrees[first].isdigit()
        or not lines[min(first + 1, len(lines) - 1)].rstrip().endswith(b"}")
        or not NETWORKX.match(source.text)
        and not re.fullmatch(rb"\s*\S+\s+\{.*", lines[first + 1])
    ):
        return False
    vertex, due, stated = "", 0, 0

    def cells_of(line: str) -> list[str]:
        nonlocal vertex, due, stated
        if due:
            due -= 1
            return [vertex, re.split(r"\s\{", line.strip(), maxsplit=1)[0].strip()]
        if not (found := re.fullmatch(r"(.*\S)\s+(\d{1,18})", line.strip())):
            raise source.error(f"expected a vertex and its degree, not {shown(line)}")
        vertex, due, stated = found[1], int(found[2]), int(found[2])
        return [vertex]

    rewrite(source, cells_of)
    if due:
        raise source.error(cut_off(stated - due, stated, f"neighbours of {shown(vertex)}"))
    return True


def is_lgl(source: Source) -> bool:
    """Whether the text is LGL: `# vertex`, then a line for each neighbour, perhaps with a weight."""
    if not re.match(rb"\s*# \S+[ \t]*\n", source.text):
        return False
    rows = [line.split() for line in source.text[: 1 << 16].split(b"\n")[:-1] if line.strip()]
    owners, others, owner = set(), set(), b""
    for cells in rows:
        if len(cells) > 2 or cells[0] == owner or cells == [b"#"] or re.search(rb"[,;|]", cells[0]):
            return False
        if cells[0] == b"#":
            owners.add(owner := cells[1])
        else:
            others.add(cells[0])
    if others and all(len(cells) == 1 for cells in rows if cells[0] != b"#"):
        return True
    if not all(is_number(cells[-1].decode(errors="replace")) for cells in rows if cells[0] != b"#"):
        return False
    is_numbered = all(map(bytes.isdigit, owners | others))
    return bool(owners & others) or (is_numbered and b"0" in owners) or _has_vertex_comments(owners, others)


def _has_vertex_comments(owners: set[bytes], others: set[bytes]) -> bool:
    """Whether several comments are built like the names below them."""
    builds = {build_of(name.decode(errors="replace")) for name in others if not name.isdigit()}
    return len(owners) > 1 and builds.issuperset(build_of(name.decode(errors="replace")) for name in owners)


def read_lgl(sheet: Sheet) -> Draft:
    source, vertex = sheet.source, ""
    source.text = re.sub(rb"(?m)^[ \t]*#[ \t]*", b"\1 ", source.text)

    def cells_of(line: str) -> list[str]:
        nonlocal vertex
        cells = line.split()
        if cells[0] == "\1" and len(cells) == 2:
            return [vertex := cells[1]]
        if not vertex or len(cells) > 2 or cells[0] == "\1" or not all(map(is_number, cells[1:])):
            text = shown(line.replace("\1", "#"))
            raise source.error(f"expected '# VERTEX' or a neighbour, as LGL has them, not {text}")
        return [vertex, cells[0]]

    rewrite(source, cells_of)
    return replace(Lists(Sheet(source, sheet.choices).rows()).stars(), reading="lgl")
