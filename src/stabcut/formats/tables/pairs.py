"""From a table of pairs to a graph: the one path for text, workbooks, JSON and data frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from stabcut._arrays import Mask, Numbers, distinct
from stabcut._native import scan
from stabcut.formats.draft import Draft
from stabcut.formats.tables.ends import find_ends, given_ends
from stabcut.formats.tables.table import Column, Ends, Table, listed
from stabcut.formats.where import Condition, where_text


def choose_ends(table: Table, columns: Sequence[str], where: Sequence[Condition], heeds_signs: bool) -> Ends:
    if columns:
        return given_ends(table, columns)
    tested = [table.column(condition.column, "--where") for condition in where if condition.column]
    return find_ends(table, tested, heeds_signs)


def read_pairs(
    table: Table,
    ends: Ends,
    where: Sequence[Condition],
    keeps_loops: bool = False,
    is_two_sided: bool = False,
) -> Draft:
    """Each row that passes `where` is an edge, and every label is a vertex.

    `is_two_sided` says that each of the two ends has its own vertices.
    """
    tested = [_tested_column(table, ends, condition) for condition in where]
    texts = [column for column, condition in zip(tested, where, strict=True) if condition.compares_text]
    table.load(ends.parts[0], ends.columns + texts, tested)
    labels, (tails, heads), ends = _vertices(table, ends)
    if is_two_sided:
        labels, tails, heads = _sides(labels, tails, heads)
    draft, roles = Draft(labels, tails, heads, is_open=True), "ends " + " and ".join(ends.sides(str))
    if where:
        # A table of all pairs may score each vertex with itself.
        is_edge = _passing(table, tested, where) & ((tails != heads) | keeps_loops)
        draft.tails, draft.heads = tails[is_edge], heads[is_edge]
        roles += f"; edges where {where_text(where)} ({len(draft.tails):,} of {len(tails):,} rows)"
    elif scores := _scores(table, ends):
        draft.unused_scores = (
            f"the scores in {listed(scores)} were left out; to keep only the pairs that pass a threshold, "
            f"give {table.threshold_hint(scores[-1])}"
        )
    draft.reading = table.describe(
        "two-sided pairs" if is_two_sided else "pairs", roles, [*ends.columns, *tested]
    )
    return draft


def _sides(labels: Sequence[Any], tails: Numbers, heads: Numbers) -> tuple[Sequence[Any], Numbers, Numbers]:
    """If the sides share labels, call those of the first column L1, L2, ... and the others R1, R2, ..."""
    lefts, rights = distinct(tails), distinct(heads)
    if len(lefts) + len(rights) == len(labels):
        return labels, tails, heads
    names = [
        f"{side}{labels[vertex]}" for side, each in (("L", lefts), ("R", rights)) for vertex in each.tolist()
    ]
    return names, lefts.searchsorted(tails), rights.searchsorted(heads) + len(lefts)


def _scores(table: Table, ends: Ends) -> list[Column]:
    others = table.left_out(ends.columns)
    return [x for x in others if x.is_numeric and not x.is_constant and not (x.is_counter and x.place == 0)]


def _tested_column(table: Table, ends: Ends, condition: Condition) -> Column:
    if condition.column:
        return table.column(condition.column, "--where")
    scores = _scores(table, ends) or [column for column in table.left_out(ends.columns) if column.is_numeric]
    if not scores:
        raise table.error(f"the threshold needs a column of numbers beside the ends, {listed(ends.columns)}")
    if len(scores) > 1:
        hint = table.threshold_hint(scores[-1])
        raise table.error(f"the threshold may be for {listed(scores)}; name one of them, as in {hint}")
    return scores[0]


def _passing(table: Table, tested: list[Column], where: Sequence[Condition]) -> Mask:
    passes: Any = True
    for column, condition in zip(tested, where, strict=True):
        if condition.compares_text:
            passes &= table.matches(column, condition.passes)
            continue
        is_missing = np.isnan(scores := table.scores(column))
        if len(scores) and is_missing.all():
            raise table.error(f"the threshold is for {column}, which holds no number")
        if missing := np.count_nonzero(is_missing):
            table.warn(f"{column} has no number in {missing:,} of the rows, which are taken for no edges")
        passes &= condition.passes(scores) & ~is_missing
    return np.asarray(passes)


def _vertices(table: Table, ends: Ends) -> tuple[Sequence[Any], Numbers, Ends]:
    """The labels, the vertices at both ends of each row, and the columns that the labels have come from."""
    if len(ends.parts) == 1:
        return *table.vertices(ends.parts[0]), ends
    parts = [table.vertices(part, "labels") for part in ends.parts]
    vertices = parts[0][1].astype(np.int64)
    for labels, numbers in parts[1:]:
        vertices = -1 - scan.encode((vertices * len(labels) + numbers).ravel()).reshape(numbers.shape)
    count = int(vertices.max(initial=-1)) + 1
    for number in ends.alone:
        if len(parts[number][0]) == count:
            return *parts[number], Ends([ends.parts[number]])
    somewhere = np.empty(count, dtype=np.int64)
    somewhere[vertices.ravel()] = np.arange(vertices.size)
    columns = [[labels[k] for k in numbers.ravel()[somewhere].tolist()] for labels, numbers in parts]
    return list(map(table.joined, zip(*columns, strict=True))), vertices, ends
