"""What the names in a header say, in a file or a data frame. All other signs are in the cells."""

import re
from collections.abc import Sequence

_FILLER = re.compile("node|vertex|id|name|label")
_TARGETS = {"source": ("target", "destination"), "src": ("tgt", "dst", "dest"), "from": ("to",)}
# Pairs that name the ends, unless vertices have such names too.
_PAIRS = ("u v", "i j", "x y", "a b", "tail head", "start end", "left right", "first second", "parent child")
_MAX_NAMES = 100  # The ends are looked for among so many columns.

WEIGHTS = ("weight", "weights", "value", "profit", "score", "cost")
LABELS = ("vertex", "node", "id", "nodeid", "vertexid", "label", "name", "v")
# The columns that tell something about an edge, and so hold no end of it.
DATA = ("", "id", "index", "edge", "edgeid", "no", "weight", "value", "cost", "type", "label", "time")
TAGS = ("e", "a", "edge", "arc", "link")  # What may stand before the two ends in every row.
# Things that are numbered apart from whoever has them, so that user 1 is not item 1.
OWNED = re.compile(
    r"(item|movie|film|product|book|song|course|exam|job|task|paper|project|event|group)s?(id)?"
)
# The kinds of relation in Cytoscape's SIF, and the names of their column.
RELATION_NAMES = ("interaction", "interactiontype", "relation", "relationship", "predicate", "rel")
RELATION = re.compile(
    r"(?i)[-<>=~|]*[-<>~][-<>=~|]*|[→←↔—–]|p[pdrm]|rc|cr|gl|mp|vs\.?|to|(in|de)?activat\w+|inhibit\w+|binds?"
    r"|(interact|conflict|link|connect|control|regulat)(e?s|ion|ed)?([-_ ]\w+)*|in-complex-with|knows|likes"
)
# PLINK and KING name a person by family and member, and a variant by chromosome, place and name. After the
# column that starts such a label come its other parts. Those of the second kind may be a label alone.
_PARTS = {
    "fid": (("sid",), ("fid", "iid", "id")),
    "chr": (("chr", "bp", "pos"), ("snp", "id")),
    "chrom": (("chrom", "pos"), ("id",)),
}


def name_of(cell: str) -> str:
    """A column's name without case, spaces, punctuation or a unit in brackets."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", cell.casefold())


def sure_ends(cells: Sequence[str]) -> list[int]:
    """The columns that are named like source and target, if any.

    Two names that go together, such as from and to, come before a third, such as the source of the data.
    """
    names = [name_of(cell) for cell in cells[:_MAX_NAMES]]
    for column, name in enumerate(names):
        source = _FILLER.sub("", name)
        for partner in (name.replace(source, target) for target in _TARGETS.get(source, ())):
            if partner in names:
                return [column, names.index(partner)]
    bare = [_FILLER.sub("", name) for name in names]
    kinds = (_TARGETS, [target for each in _TARGETS.values() for target in each])
    ends = [[column for column, name in enumerate(bare) if name in kind] for kind in kinds]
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


def label_parts(cells: Sequence[str]) -> tuple[list[list[int]], list[int]]:
    """The pairs of columns that make a label in PLINK's and KING's tables, and which of them may do alone."""
    pairs = [(name_of(cells[pair[0]])[:-1], pair) for pair in paired_ends(cells)]
    if cells and name_of(cells[0]) == "fid":  # A table of pairs within families names the family once.
        pairs.insert(0, ("fid", [0, 0]))
    others, alone = _PARTS.get(pairs[0][0], ((), ())) if pairs else ((), ())
    parts = [(stem, pair) for stem, pair in pairs if stem in others + alone]
    if len(parts) < 2:
        return [], []
    return [pair for _, pair in parts], [number for number, (stem, _) in enumerate(parts) if stem in alone]
