"""Tables of R and pandas whose header has no cell above the names of the rows."""

import numpy as np

from stabcut._convert.columns import paired_ends, sure_ends
from stabcut.formats.rows import distinct
from stabcut.formats.table import Table
from stabcut.formats.values import is_number


def with_row_names(table: Table) -> Table:
    """The table with that cell added, if it lacks it."""
    sample, source = table.sample, table.source
    width = int(sample.widths[-1]) if len(sample) > 1 else 0
    if table.choices.header is False or width < 3:
        return table
    row = int(np.argmax(sample.widths == width)) - 1
    if not 0 <= row < len(table.head) - 1 or sample.widths[row] != width - 1:
        return table
    if np.ptp(sample.widths[row + 1 :]):
        return table
    lines = source.text.split(b"\n", sample.lines[row + 1])[: sample.lines[row + 1]]
    if not _has_row_names(table, row, lines[sample.lines[row] - 1], lines[-1]):
        return table
    start = sum(len(line) + 1 for line in lines[: sample.lines[row] - 1])
    source.text = source.text[:start] + b'""' + table.separator.encode() + source.text[start:]
    source.separator = table.separator
    return Table(source, table.choices)


def _has_row_names(table: Table, row: int, header: bytes, below: bytes) -> bool:
    """Whether the short header, in this row, leaves out the first column and not the last."""
    sample = table.sample
    names, cells = sample.cells(row), sample.cells(row + 1)
    firsts, seconds = sample.column(0)[row + 1 :], sample.column(1)[row + 1 :]
    if len(distinct(firsts)) < len(firsts):
        return False
    is_indented = len(header) - len(header.lstrip(b" ")) > len(below) - len(below.lstrip(b" "))
    is_marked = is_indented or (below.startswith(b'"') and header.startswith(b'"') and firsts[0] >= 0)
    if any(map(is_number, names)) or not all(names):
        return is_marked and names == list(map(str, range(len(names))))
    if is_marked:
        return True
    is_counter = bool(firsts[0] in (0, 1) and (np.diff(firsts) == 1).all())
    if (
        not is_counter
        and np.isin(
            sample.codes[sample.starts[row] : sample.starts[row + 1]], sample.codes[sample.starts[row + 1] :]
        ).any()
    ):
        return False
    is_header = bool(sure_ends(names) or paired_ends(names) or table.choices.header)
    if not is_header and not is_counter:
        return False
    if all(map(is_number, cells)):
        return _are_row_numbers(table, row, is_counter, is_header or table.separator != " ")
    if len(cells) == 3 and is_number(cells[2]) and not is_number(cells[1]):
        return False  # Two names, and their weight.
    return is_counter or not np.isin(firsts, seconds).any()


def _are_row_numbers(table: Table, row: int, is_counter: bool, is_header: bool) -> bool:
    """The same where all cells are numbers. Unless `is_header`, the words above them may be a title."""
    sample, choices = table.sample, table.choices
    firsts, seconds, thirds = (sample.column(column)[row + 1 :] for column in range(3))
    if (thirds < 0).any() or (choices.columns and all(map(str.isdigit, choices.columns))):
        return False
    if is_counter and (seconds == firsts + 1)[: max(1, len(firsts) - 1)].all():
        return False  # A path or a cycle, with weights.
    cause, line = "the header has one name fewer than the rows have cells", sample.lines[row]
    readings = "pick the two ends with --columns 2,3 or --columns 1,2"
    if is_counter and is_header:
        table.source.warn(f"took the first column for row names, as {cause}; to settle it, {readings}", line)
        return True
    if not choices.columns and choices.format != "edgelist":
        table.doubt(f"{cause}, so the first column may name the rows", readings, line)
    return bool(choices.columns)
