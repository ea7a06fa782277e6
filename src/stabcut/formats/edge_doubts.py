"""Signs that the first two columns of a table are not the ends of its edges.

Each sign either leads to the one reading that fits, or is a doubt, which refuses the file. Two columns
"meet" if they share a value: the two ends of edges mostly do, and an end and its data mostly do not.
"""

import re

import numpy as np

from stabcut._convert.columns import name_of, paired_ends
from stabcut.formats.column import JUDGED_WORDS, Column
from stabcut.formats.edge_header import RELATION_NAMES, WEIGHT_NAMES, Ends
from stabcut.formats.rows import EMPTY, distinct
from stabcut.formats.table import Table, build_of
from stabcut.formats.values import shown

_RELATION = re.compile(
    r"(?i)[-<>=~|]*[-<>~][-<>=~|]*|[→←↔—–]|p[pdrm]|rc|cr|gl|mp|vs\.?|to|(in|de)?activat\w+|inhibit\w+|binds?"
    r"|(interact|conflict|link|connect|control|regulat)(e?s|ion|ed)?([-_ ]\w+)*|in-complex-with|knows|likes"
)
_TAGS = ("e", "a", "edge", "arc", "link")
# Things that are numbered apart from whoever has them, so that user 1 is not item 1.
_OWNED = re.compile(
    r"(item|movie|film|product|book|song|course|exam|job|task|paper|project|event|group)s?(id)?"
)
_IF_EDGES = "if it lists edges, give --format edgelist"
_MAX_COLUMNS = 12  # Other ends are looked for among so many.


class Doubts:
    """Judges the first rows of an edge list. `a` and `b` are the first guess at the ends, and `c` is next."""

    def __init__(self, table: Table, ends: Ends) -> None:
        self.table, self.ends, self.names = table, ends, ends.names
        sample = table.sample
        self.count = len(sample) - ends.first
        width = min(int(sample.widths[ends.first :].max(initial=0)), _MAX_COLUMNS)
        places = range(max(width, max(ends.columns) + 1))
        self.columns = [Column(sample, place, sample.column(place)[ends.first :]) for place in places]
        self.line = int(sample.lines[min(max(ends.first - bool(self.names), 0), len(sample) - 1)])

    def columns_of_ends(self) -> list[int]:
        """The columns to take, which may be others than the first guess."""
        a, b = (self.columns[place] for place in self.ends.columns)
        if self.count < 1:
            return self.ends.columns
        self._check_entries(a, b)
        if self.ends.is_paired:
            if len(self._title(a)) == 1:  # Vertices have such names too.
                self._check_matrix(self.columns[0], self.columns[1], self.columns[2:])
            a, b = self._best_pair(a, b)
        else:
            later = [c for c in self.columns[max(a.place, b.place) + 1 :] if c.kind != "nothing"]
            self._check_matrix(a, b, later)
            if later and (other := self._other_ends(a, b, later)):
                a, b = other
            elif later and not self.names:
                self._check_later_cells(a, b, later)
            self._check_numbers(a, b)
        self._check_sides(a, b)
        return [a.place, b.place]

    def _title(self, column: Column) -> str:
        return self.names[column.place] if self.names and column.place < len(self.names) else ""

    def _pair(self, a: Column, b: Column) -> str:
        titles = [self._title(a), self._title(b)]
        is_plain = all(re.fullmatch(r"[^\W\d]\w{0,40}", title) for title in titles)
        return "--columns " + ",".join(titles if is_plain else (str(c.place + 1) for c in (a, b)))

    def _doubt_between(self, cause: str, *pairs: tuple[Column, Column]) -> None:
        readings = " or ".join(self._pair(*pair) for pair in pairs)
        if not self.names and all(column.kind in ("text", "nothing") for column in self.columns):
            readings += ", or give --format adjlist, --format groups or --format edgelist"
        self.table.doubt(cause, f"pick the two ends with {readings}", self.line)

    def _best_pair(self, a: Column, b: Column) -> tuple[Column, Column]:
        """Among several pairs of names, as in `FID1 IID1 FID2 IID2`, where a family is no vertex."""
        pairs = [pair for pair in paired_ends(self.names or []) if max(pair) < len(self.columns)]
        others = [(self.columns[c], self.columns[d]) for c, d in pairs if (c, d) != (a.place, b.place)]
        others = [(c, d) for c, d in others if "fractions" not in (c.kind, d.kind)]
        if not others:
            return a, b
        c, d = others[0]
        if name_of(self._title(a))[:-1] == "fid":
            families, people = np.concatenate([a.cells, b.cells]), np.concatenate([c.cells, d.cells])
            members = np.unique(np.stack([families, people]), axis=1).shape[1]
            if members == len(distinct(families)):
                return a, b
            if members == len(distinct(people)):
                return c, d
            self._doubt_between("neither pair of columns tells all vertices apart", (a, b), (c, d))
        elif a.loops(b) or a.kind == "fractions":
            if 2 * a.loops(b) > self.count and len(others) == 1 and not c.loops(d):
                return c, d
            self._doubt_between("several pairs of columns may be the ends", (a, b), (c, d))
        elif 2 * a.repeats(b) >= self.count and not c.repeats(d) and c.kind == "text":
            self._doubt_between("several pairs of columns may be the ends", (a, b), (c, d))
        return a, b

    def _other_ends(self, a: Column, b: Column, later: list[Column]) -> tuple[Column, Column] | None:
        c = later[0]
        if a.is_constant and a.repeats(b) and b.meets(c) and not b.repeats(c) and not self._is_tag(a):
            self._doubt_between("the first column is constant, and edges would repeat", (b, c), (a, b))
        if a.kind == b.kind == c.kind == "whole":
            self._check_row_numbers(a, b, c)
        if a.shared(b):
            return None
        may_relate = b.kind == "text" and a.kind == c.kind != "fractions" and not b.shared(c)
        if may_relate and self._is_relation(a, b, c):
            return a, c
        if b.kind != "text" and a.kind == "text" and a.meets(c):
            return a, c
        is_star = b.is_distinct and not b.shared(c) and a.words == ["a"]
        if b.kind == c.kind != "fractions" and self._is_tag(a) and not is_star:
            return b, c
        if b.kind == c.kind == "text" and not (b.is_constant and c.is_constant):
            if b.meets(c) and a.kind != "text":
                return b, c
            is_alike = not set(map(build_of, b.words)).isdisjoint(map(build_of, c.words))
            if b.meets(c) or (a.is_counter and not c.is_constant and (is_alike or not b.is_constant)):
                self._doubt_between("the first column may name the rows", (b, c), (a, b))
        is_one_name = self.count > len(a.values) == self.count - a.repeats(b) and not b.is_constant
        if is_one_name and self.table.separator == " " and a.kind == c.kind == "text":
            self.table.doubt("the first two words seem to be one label", "a label with blanks needs quotes")
        for one, other in zip(later, later[1:], strict=False):
            if one.kind == "text" and len(one.values) > 2 and one.meets(other) and not one.repeats(other):
                self._doubt_between("later columns look more like the ends of edges", (one, other), (a, b))
        if a.kind == "text" and b.kind == "whole" and {"e", "v"} <= {*a.words} <= {*"tvenpc"}:
            self.table.doubt(
                "a letter seems to tell the kind of each row", "write it as DIMACS, or give --format edgelist"
            )
        return None

    def _is_tag(self, a: Column) -> bool:
        return a.is_constant and "".join(a.words).lower() in _TAGS

    def _is_relation(self, a: Column, b: Column, c: Column) -> bool:
        """Whether the middle column says how the two others relate, as in `a pp b`."""
        known = sum(bool(_RELATION.fullmatch(word)) for word in b.words)
        is_known = known == len(b.words) or (2 * known >= len(b.words) and a.meets(c))
        if is_known or name_of(self._title(b)) in RELATION_NAMES:
            return True
        if a.kind == "text":
            is_alike = not set(map(build_of, a.words)).isdisjoint(map(build_of, c.words))
            if b.is_constant and (a.meets(c) or (is_alike and a.repeats(b) and not a.repeats(c))):
                return True
            is_doubtful = a.meets(c) or (b.is_constant and is_alike and self.count > 1)
        elif b.is_constant and a.repeats(b) and not a.repeats(c):
            if a.meets(c):
                return True
            is_doubtful = True
        else:
            is_odd = a.repeats(b) > 0 or b.is_constant
            is_doubtful = is_odd and a.meets(c) and not a.loops(c)
        if is_doubtful:
            self._doubt_between("the second column may be an end, or a kind of relation", (a, c), (a, b))
        return False

    def _check_row_numbers(self, a: Column, b: Column, c: Column) -> None:
        """Numbers of rows or of edges, or times, ahead of two columns that hold the same vertices."""
        if self.count < 2 or not a.is_distinct or self.names or b.loops(c) or b.repeats(c):
            return
        both, shared = len(distinct(np.concatenate([b.values, c.values]))), b.shared(c)
        if a.is_counter:
            is_tree = (b.cells < a.cells).all() or (b.cells > a.cells).all() or b.is_distinct or b.is_constant
            is_dense = self.count > 2 and 3 * shared >= both and self.count >= both - 1
            is_apart = shared and not a.shared(b) and not b.is_constant
            is_long = self.count >= 50 and 2 * shared >= both >= 10
            if a.loops(b) or (is_dense and not is_tree) or is_apart or is_long:
                self._doubt_between("the first column may number the rows", (b, c), (a, b))
        elif not a.shared(b) and 2 * shared >= both >= 10:
            self._doubt_between("the second and third columns hold the same values", (b, c), (a, b))

    def _check_later_cells(self, a: Column, b: Column, later: list[Column]) -> None:
        """Rows of more than two vertices: those of an adjacency list, or groups."""
        sample, first = self.table.sample, self.ends.first
        sizes = sum((column.cells != EMPTY).astype(int) for column in (a, b, *later))
        cause = "the rows seem to hold more than two vertices"
        readings = (
            "give --format adjlist for a vertex and its neighbours, --format groups for groups, "
            "or --format edgelist to take the first two; a label with a separator needs quotes"
        )
        line = int(sample.lines[first + np.argmax(np.asarray(sizes) > 2)])
        texts = [column for column in later if column.kind == "text"]
        if all(column.kind == "whole" for column in (a, b, *later)) and np.ptp(sizes):
            is_counted = later[0].cells[0] == self.count - 1  # Then the first row gives the size.
            are_vertices = np.isin(later[-1].values, np.concatenate([a.values, b.values])).all()
            if np.ptp(sizes) > 1 or (a.is_distinct and are_vertices and np.min(sizes) > 1 and not is_counted):
                self.table.doubt(cause, readings, line)
        if not texts or "text" not in (a.kind, b.kind):
            return
        cells = np.concatenate([column.cells for column in texts])
        cells = cells[cells != EMPTY]
        known = np.concatenate([a.values, b.values])
        if len(sample) == sample.max_rows:  # In a long file, vertices may come again only much later.
            words = {sample.text(code): code for code in cells[:200].tolist()}
            rows = self.table.rows(b.place + 1, exactly=True)
            cells, known = cells[:200], np.array([words[word] for word in words.keys() & rows.words])
        if 3 * np.count_nonzero(np.isin(cells, known)) >= len(cells):
            self.table.doubt(cause, readings, line)
            return
        if 2 * len(distinct(cells)) <= len(cells):  # A few kinds of edge.
            return
        words_of_ends, others = a.words + b.words, [word for column in texts for word in column.words]
        if set(map(build_of, others)) <= set(map(build_of, words_of_ends)):
            has_digits = any(re.search(r"\d", word) for word in others)
            if len(texts) > 1 or np.ptp(sizes) or has_digits:
                self.table.doubt(cause, readings, line)
            else:
                self.table.source.warn(f"ignored the third column; if it holds vertices, {readings}", line)

    def _check_matrix(self, a: Column, b: Column, later: list[Column]) -> None:
        """A matrix that is not square, or whose rows and columns have different names."""
        if not later or self.count < 2:
            return
        has_names = a.kind == "text" or (a.is_distinct and self.count > 2)
        entries = [b, *later] if has_names else [a, b, *later]
        if len(set((self.names or [])[1:]) & set(a.words)) > 1 and b.kind != "text":
            self.table.doubt(
                "this looks like an adjacency matrix with other rows than columns", _IF_EDGES, self.line
            )
        if any(column.kind == "text" and not column.is_binary for column in entries):
            return
        if len(later) == 1:  # A star, or two edges, may well have only zeros and ones.
            is_matrix = (
                all(c.is_binary for c in entries) and self.count > 2 and not (has_names and b.is_constant)
            )
        else:
            is_sparse = (
                not b.is_constant
                and b.zeros
                and 2 * sum(c.zeros for c in entries) > len(entries) * self.count
            )
            is_matrix = bool(is_sparse) or all(column.is_binary for column in entries)
        if is_matrix or set((self.names or [])[1:]) & set(a.words):
            cause = "this looks like an adjacency matrix, but one that is cut off or lacks some rows"
            self.table.doubt(cause, _IF_EDGES, self.line)

    def _check_entries(self, a: Column, b: Column) -> None:
        """Entries of a matrix that has further rows or columns, such as totals or remarks."""
        if self.ends.title and len(self.columns) == 2 and not self.table.head[0][0] and a.is_distinct:
            self.table.doubt("this looks like one column, and the names of its rows", _IF_EDGES)
        if len(self.columns) < 4 or self.count < 3 or "text" in (a.kind, b.kind):
            return
        titles = set(self.names or self.table.head[0]) - {""}
        is_crossed = any(
            2 * len(titles & set(c.words)) > len(c.words) > 2 for c in self.columns if c.is_distinct
        )
        if (a.is_binary and b.is_binary and a.repeats(b)) or (is_crossed and not self.ends.is_paired):
            self.table.doubt(
                "this looks like an adjacency matrix with more rows or columns", _IF_EDGES, self.line
            )

    def _check_numbers(self, a: Column, b: Column) -> None:
        """Weights or coordinates in place of an end."""
        readings = "if it does name vertices, give --format edgelist"
        if name_of(self._title(b)) in WEIGHT_NAMES and b.kind != "text":
            self.table.doubt(
                f"the column {shown(self._title(b))} seems to hold weights, as for --weights", readings
            )
        elif "fractions" in (a.kind, b.kind) and self.count > 1:
            column = a if a.kind == "fractions" else b
            is_rare = 2 * len(column.words) < min(len(column.values), JUDGED_WORDS)
            if not is_rare and 3 * a.shared(b) < min(len(a.values), len(b.values)) and not a.is_constant:
                cause = f"column {column.place + 1} seems to hold weights or coordinates"
                self.table.doubt(cause, readings, self.line)

    def _check_sides(self, a: Column, b: Column) -> None:
        """Two kinds of things, each with its own numbers."""
        names = [name_of(self._title(column)) for column in (a, b)]
        if not self.names or not a.kind == b.kind == "whole" or not a.shared(b):
            return
        things = [found[1] for name in names if (found := _OWNED.fullmatch(name))]
        is_owned = len(things) == 1 and sum(things[0] in name for name in names) == 1  # Not item, other_item.
        if is_owned or (names == ["left", "right"] and a.loops(b)):
            cause = f"{shown(self._title(a))} and {shown(self._title(b))} may be numbered apart"
            self.table.doubt(
                cause, "give --format bipartite if they are, and --format edgelist if not", self.line
            )
