"""From the cells that name vertices to labels and vertex numbers."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from stabcut._arrays import Integers, Mask, Numbers
from stabcut._native import scan
from stabcut.formats.rows import TextRows
from stabcut.formats.tables.words import name_of
from stabcut.formats.values import NOT_CALCULATED, is_number, shown, whole

_LineOf = Callable[[Mask], int]  # The line of the first of the cells that are marked.
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!)")


def vertices_of(
    rows: TextRows, cells: Integers, line_of: _LineOf, kind: str = "vertices"
) -> tuple[Sequence[Hashable], Numbers]:
    """The labels that these codes stand for, and the vertex of each code. Messages call them `kind`."""
    codes, numbers = _distinct(cells)
    labels, merged = _labels(rows, codes, lambda code: line_of(cells == code), kind)
    return labels, numbers if merged is None else merged[numbers]


def _distinct(ends: Integers) -> tuple[Numbers, Numbers]:
    """The distinct codes in order, and the place of each end among them."""
    low, high = int(ends.min(initial=0)), int(ends.max(initial=0))
    if high - low > ends.size:  # Too spread out for a table, so they are hashed first.
        hashed = scan.encode(ends.ravel())
        codes = np.empty(-hashed.min(), dtype=np.int64)
        codes[hashed] = ends.ravel()
        order = np.argsort(codes)
        return codes[order], np.argsort(order).astype(np.int32)[hashed].reshape(ends.shape)
    is_present = np.zeros(high - low + 1, dtype=bool)
    is_present[ends] = True  # Negative codes count from the end.
    places = np.cumsum(np.roll(is_present, -low), dtype=np.int32) - 1
    return np.flatnonzero(np.roll(is_present, -low)) + low, np.roll(places, low)[ends]


def _labels(
    rows: TextRows, codes: Integers, line_of: Callable[[int], int], kind: str
) -> tuple[Sequence[Hashable], Numbers | None]:
    """Sorted integers if every label is one, and otherwise text; and the vertex of each code, if it moves."""
    word_count = int(np.count_nonzero(codes < 0))
    if not word_count:
        return codes.tolist(), None
    # Numbers first, then words as they first appear.
    order = np.concatenate([np.arange(word_count, len(codes)), np.arange(word_count)[::-1]])
    plain = codes[word_count:].tolist()
    words = [rows.words[number].strip() for number in (-1 - codes[:word_count][::-1]).tolist()]
    if not rows.source.text.isascii():
        words = list(map(label_key, words))

    for place, word in enumerate(words if b"#" in rows.source.text else (), len(plain)):
        if word == NOT_CALCULATED or _SPREADSHEET_ERROR.fullmatch(word):
            cause = "a formula that was never calculated" if word == NOT_CALCULATED else f"the error {word}"
            raise rows.source.error(f"a cell holds {cause}, and no label", line_of(codes[order[place]]))

    def warn(cause: str, place: int) -> None:
        rows.source.warn(cause, line_of(codes[order[place]]))

    name = next((word for word in words if label_number(word) is None), None)
    if name is None:
        keys = plain + [label_number(word) for word in words]
        labels = sorted(set(keys))
    else:
        keys = list(map(str, plain)) + words
        labels = keys if len(set(keys)) == len(keys) else list(dict.fromkeys(keys))
        if (word_count < len(plain) or is_number(name)) and not name.isdigit() and kind == "vertices":
            warn(f"the label {shown(name)} is no plain whole number, so all are names", keys.index(name))
        for label, cause in _odd_names(labels, kind):
            warn(cause, keys.index(label))
    vertices = np.empty(len(codes), dtype=np.int32)
    if labels is keys:
        vertices[order] = np.arange(len(keys))
    else:
        vertex_of = {label: vertex for vertex, label in enumerate(labels)}
        vertices[order] = [vertex_of[key] for key in keys]
    return labels, vertices


def _odd_names(labels: list[str], kind: str) -> Iterator[tuple[str, str]]:
    """Labels that are probably slips, with the reason."""
    joined = "\n".join(labels)
    if joined.count("\n") >= len(labels):
        label = next(label for label in labels if "\n" in label)
        yield label, f"the quoted label {shown(label)} spans lines; is a quote missing?"
        return
    loose = unicodedata.normalize("NFKC", joined).casefold().replace(".\n", "\n").removesuffix(".")
    loose = re.sub(r"\n0+(?=\d)", "\n", "\n" + loose)[1:]
    if loose != joined and len(set(loose.split("\n"))) < len(labels):
        seen: dict[str, str] = {}
        for key, label in zip(loose.split("\n"), labels, strict=True):
            if seen.setdefault(key, label) != label:
                yield label, f"{shown(seen[key])} and {shown(label)} are two {kind}"
                return


def build_of(cell: str) -> str:
    """How a label is built, so that Anna is like Bob, and n1 like n70: a run of one kind is one mark."""
    kinds = "".join(
        "0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell[:80]
    )
    return re.sub(r"(.)\1+", r"\1", kinds) + "+" * (len(cell) > 1 and kinds.isalpha())


def is_total(cell: str) -> bool:
    return name_of(cell) in _TOTALS


def label_key(text: str) -> str:
    """One spelling for what looks the same: accents joined to their letters, and plain spaces."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def label_number(text: str) -> int | None:
    """The integer that a label such as -3 or 12.0 stands for. 007, +49 and 1E5 are names."""
    if re.match(r"\+|-?0\d|-?\d+[eE]\d", text):
        return None
    rounded = re.fullmatch(r"-?\d[.,]?(\d*)[eE]\+?([1-9]\d)", text)  # A spreadsheet's 1.23457E+11.
    return None if rounded and len(rounded[1]) < int(rounded[2]) else whole(text)
