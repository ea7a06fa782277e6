"""Rewrites other notations as tables, line for line: brackets, arrows, `vertex: neighbours`, Markdown."""

import re
from collections.abc import Callable

from stabcut.formats.source import Source
from stabcut.formats.tables.labels import build_of
from stabcut.formats.tables.sheet import Sheet, sample_lines, separator_among
from stabcut.formats.values import csv_row, is_number


def _nested(depth: int) -> str:
    """A pattern for text in round or square brackets, in any mix, as intervals have them."""
    inner = "" if depth == 1 else "|" + _nested(depth - 1)
    return rf"[(\[](?:[^()\[\]\n]++{inner})*+[)\]]"


_GROUP = _nested(5)
_QUOTED = r'"[^"\n]*"'
_PAIR = re.compile(r"\s*[(\[{](.*,.*)[)\]}]\s*[,;]?\s*")
_ARROW = re.compile(r"<?--?>|<?==?>|<-+|--+|[→←↔⟷—]|(?<=\s)[-–](?=\s)")
_RULE = re.compile(rb"(?m)^[ \t]*\|?([ \t]*:?-+:?[ \t]*\|)+([ \t]*:?-+:?)?[ \t]*$")


def rewrite(source: Source, cells_of: Callable[[str], list[str]]) -> None:
    """Make CSV of the text. Comments and blank lines keep their places."""
    lines = source.text.decode().split("\n")
    rows = (csv_row(cells_of(line)) if line.strip()[:1] not in ("", "#", "%") else "" for line in lines)
    source.text, source.separator = "\n".join(rows).encode(), ","


def unbalanced(text: str) -> bool:
    return sum(map(text.count, "([{")) != sum(map(text.count, ")]}"))


def items_of(text: str) -> list[str]:
    """The labels in `b c`, `b, c` or `['b', 'c']`."""
    text = text.strip()
    if re.fullmatch(rf"\[(?:[^\[\]]|{_GROUP})*+\]|\{{[^{{}}]*\}}|set\(\)", text):
        text = text[1:-1] * (text != "set()")
    bare = re.sub(f"{_QUOTED}|{_GROUP}", "", text)
    marks = next((re.escape(mark) for mark in ",;|\t" if mark in bare), r"\s")
    found = re.findall(rf"(?:{_QUOTED}|{_GROUP}|[^{marks}])++", text)
    return [item for item in map(_unquoted, found) if item]


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def clear_markdown(source: Source) -> None:
    if b"|" in source.text[:4096] and _RULE.search(source.text, 0, 4096):
        source.text = re.sub(rb"(?m)^[ \t]*\||\|[ \t]*$", b"", _RULE.sub(b"", source.text))
        source.separator = source.separator or "|"


def join_brackets(sheet: Sheet) -> Sheet:
    """Keep labels such as `(0, 1)` whole, where the separator has split them."""
    source = sheet.source
    ends = " ".join(cell for cells in sheet.head for cell in cells[:2])
    if not re.search(r"[(\[{]", ends) or not any(unbalanced(c) for cells in sheet.head for c in cells[:2]):
        return sheet
    lines = _body(sample_lines(source))
    masked = [re.sub(rf"{_QUOTED}|{_GROUP}|(?<=\S)\{{[^{{}}]*\}}|(?<=\s)\{{.*", "x", line) for line in lines]
    if lines and all(re.fullmatch(r"\s*(x|\{[^{}]*\})\s*[,;]?\s*", line) for line in masked):
        if all(map(_PAIR.fullmatch, lines)):  # Each line is one edge in brackets.
            rewrite(source, lambda line: items_of(pair[1]) if (pair := _PAIR.fullmatch(line)) else [line])
        return Sheet(source, sheet.choices)
    if any(map(unbalanced, masked)) or not any(
        unbalanced(c) for cells in sheet.head for c in cells[2:] + cells[1:2]
    ):
        return sheet
    separator = sheet.fixed_separator or separator_among([line.encode() for line in masked])
    ends = " \t" if separator == " " else re.escape(separator)
    plain = rf'[^{ends}()\[\]"\n]*+'
    kept = rf"^[ \t]*[#%].*|{_QUOTED}|(?<=[{ends}])\{{.*"
    cell = re.compile(rf"(?m){kept}|(?:^|(?<=[{ends}]))(?P<cell>(?:{plain}{_GROUP})++{plain})")

    def quoted(match: re.Match[str]) -> str:
        return csv_row([match[0].strip()]) if match["cell"] else match[0]

    source.text, source.separator = cell.sub(quoted, source.text.decode()).encode(), separator
    return Sheet(source, sheet.choices)


def _decoded(line: bytes) -> str:
    return line.decode(errors="replace")


def _body(lines: list[bytes]) -> list[str]:
    """Titles come first, so the first lines have no say."""
    return list(map(_decoded, lines[min(3, len(lines) // 2) :]))


def _masked(line: str) -> str:
    """The line with letters in place of all that is quoted or in brackets."""
    return re.sub(f"{_QUOTED}|{_GROUP}", lambda match: "x" * len(match[0]), line)


def _around(pattern: re.Pattern[str], line: str) -> list[str]:
    if '"' not in line and "(" not in line and "[" not in line:
        return [part.strip() for part in pattern.split(line)]
    marks = [match.span() for match in pattern.finditer(_masked(line))]
    bounds = [0, *(at for span in marks for at in span), len(line)]
    return [line[start:end].strip() for start, end in zip(bounds[::2], bounds[1::2], strict=True)]


def rewrite_arrows(source: Source) -> bool:
    """Turn `a -- b`, `a -> b -> c` and `1-2` into rows of vertices, each joined to the next."""
    if not re.search(rb"[-=\xe2]", source.text[:4096]):  # Every arrow has one of these bytes.
        return False
    lines = _body(sample_lines(source))
    is_dashed = all(re.fullmatch(r"\s*\w+[-–]\w+\s*", line) for line in lines)
    arrow = re.compile("[-–]") if is_dashed else _ARROW
    if not lines or not all(arrow.search(line) or re.fullmatch(r"\s*\w+;?\s*", line) for line in lines):
        return False

    def ends_of(line: str) -> list[str]:
        return _around(arrow, re.sub(r"(?<=\w|\")\s+\[[^\[\]]*=[^\[\]]*\]\s*$", "", line.rstrip(" \t;")))

    lines = [line for line in map(_decoded, sample_lines(source)) if arrow.search(line)]
    rows = [row for row in map(ends_of, lines) if len(row) > 1]
    if not rows or not all(map(all, rows)):
        return False
    lefts = [_masked(end) for row in rows for end in row[:-1]]
    if any(re.search(r"[\t,;|]|\s#", left) for left in lefts):
        return False
    has_blanks = any(" " in left for left in lefts)
    is_spaced = all(re.search(rf"\s({arrow.pattern})\s", line) for line in lines)
    if has_blanks and not is_spaced:
        return False  # These are labels with dashes, between blanks.
    if len(rows) > 1 and all(" " in left for left in lefts) and not any(" " in row[-1] for row in rows):
        return False  # These are edges, and then a dash and a remark.
    weighted = re.compile(r"(.*?[^\s,;|:])[\s,;|:]++(\S+)")

    def weightless(end: str) -> str:
        found = weighted.fullmatch(end)
        return found[1] if found and is_number(found[2]) else end

    has_weights = all(weightless(row[-1]) != row[-1] for row in rows)
    has_weights &= any(weightless(row[0]) == row[0] for row in rows)
    lasts = [_masked(weightless(row[-1]) if has_weights else row[-1]) for row in rows]
    if any(re.search(r"[\t,;|]", last) for last in lasts):
        return False
    known = {row[0] for row in rows}
    if not has_blanks and any(" " in last and (known & set(last.split()) or not is_spaced) for last in lasts):
        return False
    if has_weights and len(known) == len(rows) > 2 and _are_mutual(rows):
        return False

    def cells_of(line: str) -> list[str]:
        ends = ends_of(line)
        if has_weights and len(ends) > 1:
            ends[-1] = weightless(ends[-1])
        return list(map(_unquoted, ends))

    rewrite(source, cells_of)
    return True


def _are_mutual(rows: list[list[str]]) -> bool:
    """Whether the rows are lists of neighbours, each of which lists the vertex in turn."""
    arcs = {(row[0], other) for row in rows for other in items_of(row[-1])}
    return all(arc[::-1] in arcs for arc in arcs)


def rewrite_lists(source: Source, layout: str | None) -> str:
    """Turn `a: b c`, `a -> b, c` and `a<tab>b,c` into rows of a vertex and its neighbours.

    Returns "adjlist" if it did, "doubt" if the lists do not name the vertices before them, and else nothing.
    """
    sample = list(map(_decoded, sample_lines(source)))
    for mark in (":", "<?--?>|=>|→", "\t", ";", ",")[: 3 if layout == "groups" else None] if sample else ():
        if found := _lists_after(source, sample, re.compile(mark), layout):
            return found
    return ""


def _lists_after(source: Source, sample: list[str], mark: re.Pattern[str], layout: str | None) -> str:
    """The same for one mark between the vertex and its list."""
    lines, is_separator = sample[min(3, len(sample) // 2) :], mark.pattern in "\t;,"
    if not mark.search(lines[-1]) and not mark.search(lines[0]):
        return ""
    if is_separator and not re.search(r"[ \t,;|\[]", "".join(x.partition(mark.pattern)[2] for x in sample)):
        return ""
    for row in (_around(mark, line) for line in lines):
        if not 2 - is_separator <= len(row) <= 2 or not row[0] or re.search(r"[\t,;|]", _masked(row[0])):
            return ""
    rows = [_around(mark, line) for line in sample]
    heads = {_unquoted(row[0]) for row in rows}
    is_distinct = len(heads) == len(rows)

    def members(row: list[str]) -> list[str]:
        rest = row[-1] * (len(row) > 1)
        bare = _unquoted(rest) if rest.count(rest[:1]) == 2 else rest
        return [bare] if bare in heads else items_of(bare)

    lists = [each for each in map(members, rows) if len(each) > is_separator]
    items = [item for each in lists for item in each]
    is_alike = 4 * len(lists) >= len(rows) and set(map(build_of, items)) <= set(map(build_of, heads))
    if is_alike and is_distinct and len(sample_lines(source, len(sample) + 1)) > len(sample):
        # In a long file, the neighbours' own rows come much later.
        heads |= {_unquoted(mark.split(line, 1)[0]) for line in source.text.decode().split("\n")}
    is_closed = bool(items) and 2 * sum(item in heads for item in items) >= len(items)
    if is_separator:
        marked = [row for row in rows[-len(lines) :] if len(row) > 1 and re.search(r"^\W?\[|[,;|]", row[1])]
        is_list = (is_closed and is_distinct and layout != "groups") or bool(layout and marked)
        is_doubtful = is_alike and any(len(members(row)) > 2 for row in marked)
    else:
        is_spaced = all(re.match(rf"[^:]*({mark.pattern})(\s|$)", _masked(line)) for line in lines)
        is_bare = not any(" " in _masked(row[0]) for row in rows[-len(lines) :])
        is_list = is_closed or bool(layout and (is_spaced or is_bare))
        is_doubtful = is_spaced and is_bare
    if is_list:
        _rewrite_lists(source, mark, members)
    return "adjlist" if is_list else "doubt" if is_doubtful and layout is None else ""


def _rewrite_lists(source: Source, mark: re.Pattern[str], members: Callable[[list[str]], list[str]]) -> None:
    def cells_of(line: str) -> list[str]:
        row = _around(mark, line)
        if len(row) > 2:
            number = source.text.decode().split("\n").index(line) + 1
            raise source.error("expected one vertex, and then the list of its neighbours", number)
        return [_unquoted(row[0]), *members(row)]

    rewrite(source, cells_of)
