"""Which columns of a table hold the ends of its edges.

The header may name them. Otherwise they are the first two, unless a sign speaks against that. The main sign
is that the two ends of edges share labels, and that an end and its data do not. Where a sign leaves one
reading, that is taken. Where it leaves two, the table is refused.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from stabcut.formats.tables import words
from stabcut.formats.tables.table import JUDGED_WORDS, Column, Ends, Table
from stabcut.formats.tables.words import name_of

_MAX_COLUMNS = 12  # Ends that the header does not name are looked for among so many columns.
# Numbers in two columns coincide by chance, but not in this share of their values.
_STRONG_OVERLAP = 1 / 3
_FEW = 5  # So many may coincide in any case.


def given_ends(table: Table, columns: Sequence[str]) -> Ends:
    tails, heads = (table.parts(name, "--columns") for name in columns)
    if len(tails) != len(heads) or tails == heads:
        raise table.error("--columns: the two ends need different columns, and as many each")
    return Ends(list(zip(tails, heads, strict=True)))


def find_ends(table: Table, scores: Sequence[Column], heeds_signs: bool) -> Ends:
    """The columns of `scores` hold no ends."""
    names = [column.name for column in table.columns]
    if sure := words.sure_ends(names):
        return _ends(*(table.columns[place] for place in sure))
    parts, alone = words.label_parts(names)
    if parts:
        return Ends([[table.columns[place] for place in part] for part in parts], alone)
    pairs = [(table.columns[one], table.columns[other]) for one, other in words.paired_ends(names)]
    pairs = [pair for pair in pairs if not set(pair) & set(scores)]
    free = [column for column in table.left_out(scores) if name_of(column.name) not in words.DATA]
    if not table.has_names or len(free) < 2:
        free = table.left_out(scores)
    if len(free) < 2 and not pairs:
        free = [column for column in table.columns if column not in scores]
        if len(free) < 2:
            raise table.error("found no two columns that could hold the ends of edges")
    if not heeds_signs or not len(table.columns[0].cells):
        return _ends(*(pairs[0] if pairs else free[:2]))

    # Names such as a and b, or k1 and k2 beside k3, may be those of a matrix's columns.
    if not pairs or len(pairs[0][0].name) == 1 or f"{pairs[0][0].name[:-1]}3" in names:
        _check_is_no_matrix(table)
    a, b = _among_pairs(table, pairs) if pairs else _by_content(table, *free[:_MAX_COLUMNS])
    _check_are_labels(table, a, b)
    _check_are_one_kind(table, a, b)
    return _ends(a, b)


def _ends(a: Column, b: Column) -> Ends:
    return Ends([(a, b)])


def _among_pairs(table: Table, pairs: list[tuple[Column, Column]]) -> tuple[Column, Column]:
    """The first pair of columns such as gene1 and gene2, unless its rows would be loops or repeats."""
    (a, b), rows = pairs[0], len(pairs[0][0].cells)
    others = [(c, d) for c, d in pairs[1:] if "fractions" not in (c.kind, d.kind)]
    if not others:
        return a, b
    c, d = others[0]
    if 2 * a.loops(b) > rows and len(others) == 1 and not c.loops(d):
        return c, d
    is_repeated = 2 * a.repeats(b) >= rows and not c.repeats(d) and c.kind == "text"
    if a.loops(b) or a.kind == "fractions" or is_repeated:
        together = [Ends([(a, b), *others])] * (a.kind != "fractions")
        singly = [_ends(c, d) for c, d in pairs if 2 * c.loops(d) <= rows and c.kind != "fractions"]
        table.doubt("several pairs of columns may name the vertices", *together, *singly)
    return a, b


def _by_content(table: Table, a: Column, b: Column, *later: Column) -> tuple[Column, Column]:
    if later and not a.shared(b):
        c = later[0]
        if _is_relation(a, b, c) or (a.meets(c) and _is_no_end(b, beside=a)):
            return a, c
        if _is_tag(a, b, c) or (b.meets(c) and _is_no_end(a, beside=b)):
            return b, c
    texts = [column for column in (a, b, *later) if column.kind == "text"]
    if table.has_names and len(texts) == 2 and texts[0] in (a, b) and not a.meets(b):
        if texts != [a, b]:
            table.guess(_ends(*texts))
        return texts[0], texts[1]

    if later and a.kind == b.kind == later[0].kind == "whole":
        if _may_be_shifted(table, a, b, later[0]):
            table.doubt("the first column may number or group the rows", _ends(b, later[0]), _ends(a, b))
    elif not a.shared(b):
        for c, d in itertools.combinations((a, b, *later), 2):
            if d is not b and _is_rival(a, b, c, d):
                layouts = ("adjlist", "groups", "edgelist") * (
                    not table.has_names and len(texts) == 2 + len(later)
                )
                table.doubt(
                    "the ends may be other columns than the first two", _ends(c, d), _ends(a, b), *layouts
                )
    # Weights beside the two sides of a bipartite graph look much like this, so it is only told.
    others = [_ends(c, later[0]) for c in (a, b) if later and not a.shared(b) and _are_like_ends(c, later[0])]
    if table.has_names:
        is_guess = bool(later) and not a.name.isdigit() and not (a.kind == "text" and a.meets(b))
    else:
        is_guess = _is_list_of_things(a, b, bool(later))
    if is_guess or others:
        table.guess(_ends(a, b), *others)
    return a, b


def _are_like_ends(a: Column, b: Column) -> bool:
    is_simple = not a.loops(b) and not a.repeats(b)
    return a.meets(b) and is_simple and a.overlap(b) >= _STRONG_OVERLAP and len(a.cells) > 2 * _FEW


def _is_list_of_things(a: Column, b: Column, has_more: bool) -> bool:
    """Whether each row has a label of its own, and then something else, such as a weight."""
    if len(a.cells) < 2 or not a.is_distinct or a.shared(b) or "fractions" in (a.kind, b.kind):
        return False
    return a.kind != b.kind or (a.is_counter and has_more and not b.is_constant)


def _is_tag(a: Column, b: Column, c: Column) -> bool:
    """Whether the first column only says that the row is an edge. The centre of a star may be called a."""
    is_star = a.words == ["a"] and b.is_distinct and not b.shared(c)
    return (
        a.is_constant
        and "".join(a.words).lower() in words.TAGS
        and b.kind == c.kind != "fractions"
        and not is_star
    )


def _is_relation(a: Column, b: Column, c: Column) -> bool:
    """Whether the middle column says how the two others relate, as in `a pp b`."""
    if b.kind != "text" or not a.kind == c.kind != "fractions" or b.shared(c):
        return False
    known = sum(bool(words.RELATION.fullmatch(word)) for word in b.words)
    is_known = known == len(b.words) or (2 * known >= len(b.words) and a.meets(c))
    is_filler = b.is_constant and a.repeats(b) > 0 and not a.repeats(c) and (a.meets(c) or a.resembles(c))
    return is_known or is_filler or name_of(b.name) in words.RELATION_NAMES


def _is_no_end(column: Column, beside: Column) -> bool:
    """Whether a column can only hold data, where two others, one of them `beside`, share words."""
    return beside.kind == "text" and (column.kind != "text" or column.is_constant)


def _is_rival(a: Column, b: Column, c: Column, d: Column) -> bool:
    """Whether `c` and `d` may be the ends as well as `a` and `b`, which share no label."""
    if not c.kind == d.kind != "fractions" or c.loops(d) or len(a.cells) < 2:
        return False
    # As edges, the first two would repeat. Or they would be a star, or give each row a vertex of its own.
    if a.repeats(b) and not c.repeats(d) and (c.meets(d) or c in (a, b) and (a.is_constant or b.is_constant)):
        return True
    if c.kind == "whole":
        if "fractions" in (a.kind, b.kind):
            return c.meets(d)
        is_lone = b.is_constant and b.kind == "text" if c is a else c is b and a.is_distinct
        return is_lone and not c.repeats(d) and c.overlap(d) >= _STRONG_OVERLAP and len(a.cells) > 2
    if c is a:
        return a.meets(d) or (a.resembles(d) and not a.resembles(b))
    if c is b:
        return b.meets(d) or (b.resembles(d) and not b.resembles(a) and not d.is_constant)
    return c.meets(d) and len(c.values) > 2 and not c.repeats(d)


def _may_be_shifted(table: Table, a: Column, b: Column, c: Column) -> bool:
    """Whether `b` and `c` may be the ends, where all three columns hold whole numbers."""
    if a.is_constant:
        return a.repeats(b) > 0 and b.meets(c) and not b.repeats(c)
    if len(a.cells) < 2 or b.loops(c) or b.repeats(c):
        return False
    shared, is_strong = b.shared(c), b.overlap(c) >= _STRONG_OVERLAP
    if not a.is_counter or table.has_names:
        return is_strong and not a.shared(b) and (table.has_names or (a.is_distinct and shared >= _FEW))
    # A vertex's number before that of its parent or its successor is a counter too.
    is_tree = (b.cells < a.cells).all() or (b.cells > a.cells).all() or b.is_distinct or b.is_constant
    is_apart = shared > 0 and not a.shared(b) and not b.is_constant
    is_dense = is_strong and len(a.cells) >= max(3, len(b.values) + len(c.values) - shared - 1)
    return a.loops(b) > 0 or is_apart or (is_dense and (not is_tree or shared >= 2 * _FEW))


def _check_is_no_matrix(table: Table) -> None:
    """Mostly zeros, only zeros and ones, or a header whose names stand in a column too, show a matrix."""
    columns = [column for column in table.columns if column.kind != "nothing"][:_MAX_COLUMNS]
    rows, names = len(columns[0].cells), {column.name for column in table.columns}
    if len(columns) < 3 or rows < 2:
        return
    has_row_names = columns[0].kind == "text" or (columns[0].is_distinct and rows > 2)
    first, second, *_ = entries = columns[has_row_names:]
    bits = np.array([column.bits for column in entries])
    if len(columns) == 3:  # A star, or two edges, may well have only zeros and ones.
        is_matrix = bits.min() >= 0 and rows > 2 and not (has_row_names and first.is_constant)
    else:
        is_sparse = 2 * np.count_nonzero(bits == 0) > bits.size and 0 in bits[0] and not first.is_constant
        is_sparse &= all(column.kind != "text" for column in entries)
        starts_so = not has_row_names and rows > 2 and bits[:2].min() >= 0 and first.repeats(second) > 0
        is_matrix = is_sparse or starts_so or bits.min() >= 0
    is_crossed = any(2 * len(names & set(column.words)) > len(column.words) > 1 for column in columns)
    if is_matrix or (is_crossed and first.kind != "text"):
        table.doubt("this looks like an adjacency matrix that is cut off, or is not square", "edgelist")


def _check_are_labels(table: Table, a: Column, b: Column) -> None:
    """Weights or coordinates in place of an end."""
    if b.is_numeric and name_of(b.name) in words.WEIGHTS:
        table.doubt(f"{b} seems to hold weights or coordinates", "weights", "edgelist")
    for column in (a, b) if len(a.cells) > 1 and not a.is_constant else ():
        is_mostly = 2 * len(column.words) >= min(len(column.values), JUDGED_WORDS)
        if column.kind == "fractions" and is_mostly and 3 * a.shared(b) < min(len(a.values), len(b.values)):
            is_point = sum(each.is_numeric for each in table.columns) > 1
            table.doubt(
                f"{column} seems to hold weights or coordinates",
                "points" if is_point else "weights",
                "edgelist",
            )
    if a.is_numeric and b.is_numeric and [name_of(a.name), name_of(b.name)] == ["x", "y"]:
        others = [
            each for each in table.left_out((a, b)) if each.name and each.is_distinct and len(each.cells) > 1
        ]
        has_labels = any(
            name_of(each.name) in words.LABELS or (each.kind == "text" and each.place == 0) for each in others
        )
        if has_labels or a.loops(b):
            table.doubt("x and y may be coordinates", "points", "edgelist")
        else:
            table.warn(
                "took x and y for the ends of edges; coordinates need --format points or Graph.from_points"
            )


def _check_are_one_kind(table: Table, a: Column, b: Column) -> None:
    """Two kinds of things, each with its own numbers."""
    names = [name_of(a.name), name_of(b.name)]
    if a.kind == b.kind == "whole" and a.shared(b):
        things = [found[1] for name in names if (found := words.OWNED.fullmatch(name))]
        is_owned = len(things) == 1 and sum(things[0] in name for name in names) == 1  # Not item, other_item.
        if is_owned or (names == ["left", "right"] and a.loops(b)):
            table.doubt(f"{a} and {b} may be numbered apart", "bipartite", "edgelist")
