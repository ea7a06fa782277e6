"""Combinatorial auctions in the format of CATS. Each bid is a vertex, and bids for one good conflict."""

import re

import numpy as np

from stabcut._arrays import gather
from stabcut.errors import InputError
from stabcut.formats.builders.groups import group_conflicts
from stabcut.formats.draft import Draft, cut_off
from stabcut.formats.rows import TextRows
from stabcut.formats.source import Source
from stabcut.formats.values import shown

CATS = re.compile(rb"(?im)^[ \t]*goods[ \t]+\d+\s*\n(\s*+(%|dummy[ \t]).*\n)*+\s*bids[ \t]+\d+[ \t]*$")
_COUNTS = ("goods", "bids", "dummy")
_BID = "a bid 'NUMBER PRICE GOOD ... #'"


def read_cats(source: Source) -> Draft:
    # The splitter would take the mark that ends a bid for a comment, which would hide a cut.
    source.text = re.sub(rb"(?m)^([ \t]*\d[^#%\n]*)#.*", rb"\1 end", source.text)
    rows = TextRows(source, "%#")
    counts, first = {"dummy": 0}, 0
    for row in np.flatnonzero(rows.is_any(rows.column(0), *_COUNTS)).tolist():
        rows.check_widths(np.array([row]), 2, 2, "a word and a count, such as 'goods 6'")
        name, text = rows.cells(row)
        counts[name.lower()], first = rows.counts(row, [text], "a word and a count")[0], row + 1
    if counts.keys() != set(_COUNTS):
        raise source.error("expected the lines 'goods COUNT' and 'bids COUNT' of CATS")

    bids = np.arange(first, len(rows))
    rows.check_widths(bids, 3, len(rows.codes), _BID)
    starts, ends = rows.starts[bids], rows.starts[bids + 1] - 1
    for row in bids[(rows.codes[starts] < 0) | ~rows.is_any(rows.codes[ends], "end")][:1]:
        cut = ": is the file cut off?" * int(row == len(rows) - 1)
        raise source.error(f"expected {_BID}, not {rows.quoted(row)}{cut}", rows.lines[row])
    if len(bids) != counts["bids"]:
        is_short = len(bids) < counts["bids"]
        cause = cut_off(len(bids), counts["bids"], "bids") if is_short else "more bids than the header states"
        raise source.error(cause, rows.lines[min(first + counts["bids"], len(rows) - 1)])
    labels = rows.codes[starts]
    for row in np.delete(bids, np.unique(labels, return_index=True)[1])[:1]:
        raise source.error(f"a second bid has the number {rows.cells(row)[0]}", rows.lines[row])

    positions = gather(rows.starts, bids)[1]
    owners = np.repeat(np.arange(len(bids)), rows.widths[bids])
    is_good = (positions > starts[owners] + 1) & (positions < ends[owners])
    positions, owners = positions[is_good], owners[is_good]
    goods, count = rows.codes[positions], counts["goods"] + counts["dummy"]
    for position in positions[(goods < 0) | (goods >= count)][:1]:
        cause = f"{shown(rows.text(rows.codes[position]))} is no good: the header gives 0 to {count - 1}"
        raise source.error(cause, int(rows.lines_of(position)))
    try:
        draft = group_conflicts(labels.tolist(), np.unique(goods, return_inverse=True)[1], owners)
    except InputError as error:
        raise source.error(str(error)) from None
    draft.weights, draft.reading = (
        rows.weights(starts + 1),
        "bids that weigh their price and conflict over a good",
    )
    return draft
