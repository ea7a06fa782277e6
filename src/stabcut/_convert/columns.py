"""The names by which a table, in a file or a data frame, tells the two ends of its edges."""

import re
from collections.abc import Sequence

_FILLER = re.compile("node|vertex|id|name|label")
_SOURCES, _TARGETS = ("source", "src", "from"), ("target", "tgt", "dst", "dest", "destination", "to")
# Pairs that name the columns unless vertices have such names too.
_PAIRS = ("u v", "i j", "x y", "a b", "tail head", "start end", "left right", "first second", "parent child")
_MAX_NAMES = 100  # The ends are looked for among so many columns.


def name_of(cell: str) -> str:
    """A column's name without case, spaces, punctuation or a unit in brackets."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", cell.casefold())


def sure_ends(cells: Sequence[str]) -> list[int]:
    """The columns that are named like source and target, if any."""
    bare = [_FILLER.sub("", name_of(cell)) for cell in cells[:_MAX_NAMES]]
    ends = [[column for column, name in enumerate(bare) if name in kind] for kind in (_SOURCES, _TARGETS)]
    return [ends[0][0], ends[1][0]] if all(ends) else []


def paired_ends(cells: Sequence[str]) -> list[list[int]]:
    """All pairs of columns that are named like u and v, or like gene1 and gene2."""
    names = [name_of(cell) for cell in cells[:_MAX_NAMES]]
    pairs = [tuple(pair.split()) for pair in _PAIRS]
    stems = [name[:-1] for name in names if name[:1].isalpha() and len(name) > 1]
    pairs += [(stem + one, stem + other) for stem in stems for one, other in ("12", "ab")]
    return [
        [names.index(name) for name in pair]
        for pair in dict.fromkeys(pairs)
        if pair[0] in names and pair[1] in names
    ]
