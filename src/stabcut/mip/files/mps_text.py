"""The text of an MPS file."""

import re
from collections import defaultdict
from collections.abc import Sequence

from stabcut.mip.files.text import BEYOND_SCIP, Feature, ModelText, NamedRow, Section

_FEATURES = {
    word: feature
    for words, feature in {
        "SOS SETS": Feature.SOS,
        "INDICATORS": Feature.INDICATORS,
        "QUADOBJ QMATRIX QSECTION QCMATRIX": Feature.QUADRATIC,
        "LAZYCONS DELAYEDROWS": Feature.LAZY,
        "USERCUTS MODELCUTS": Feature.USER_CUTS,
        "CSECTION": Feature.CONES,
        "GENCONS PWLNAM PWLCON": Feature.GENERAL,
        "PWLOBJ": Feature.PIECEWISE,
        "NLCONS": Feature.NONLINEAR,
        "NLOBJ": Feature.NONLINEAR_OBJECTIVE,
        "SCENARIOS": Feature.SCENARIOS,
    }.items()
    for word in words.split()
}
# Some writers start a line of data in the first column too, but such a line has more words than a header.
_HEADER = re.compile(
    rb"(?mi)^(?:(NAME|CSECTION)(?!\S).*|[ \t]*(ENDATA)\b.*|(%s)(?:[ \t]+\S+)?[ \t]*$)"
    % "|".join(["OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", *_FEATURES]).encode()
)
_DATA_LINE = re.compile(rb"(?m)^[ \t]*[^\s*].*")
_FREE_ROW = re.compile(rb"(?m)^([ \t]*[Nn][ \t]+\S+)((?:[ \t]+[-+.\deE]+){4})?")
_NO_ROW = re.compile(rb"(?mi)^[ \t]*+(?![NLGE][ \t]+[^\s$])[^\s*]")
# A column's lines stand together.
_COLUMN = re.compile(
    rb"(?m)^[ \t]*([^\s*]\S*)[ \t](?![ \t]*'MARKER').*\n(?:[ \t]*\1[ \t](?![ \t]*'MARKER').*\n)*+"
)


def entry(first: str, second: str, value: object, kind: str = "") -> str:
    """A line of data, with its fields in the places of the fixed format as far as they fit."""
    return f" {kind:2} {first:8}  {second:8}  {value}".rstrip() + "\n"


class MpsText(ModelText):
    format = "mps"

    def __init__(self, text: bytes) -> None:
        super().__init__(text)
        headers: list[tuple[str, int, int]] = []
        for match in _HEADER.finditer(text):
            kind = (match[1] or match[2] or match[3]).decode().upper()
            if kind != "NAME" or all(header[0] == "OBJSENSE" for header in headers):
                headers.append((kind, match.start(), match.end()))
            if kind == "ENDATA":
                break
        self._divide(headers)
        for section in self.sections:
            if section.kind in _FEATURES and _DATA_LINE.search(text, section.body, section.end):
                self.features.setdefault(_FEATURES[section.kind], section.start)
        if (marker := text.find(b"'SOSORG'")) >= 0:
            self.features.setdefault(Feature.SOS, marker)
        self._find_objectives()
        self._check_rows()
        # SCIP insists on these two sections, so a view gets their headers.
        self._lacks_name, self._lacks_sides = (self._section(kind) is None for kind in ("NAME", "RHS"))
        self._column_ends: dict[bytes, int] = {}

    def _find_objectives(self) -> None:
        """Each objective of several is a free row with a priority, a weight and two tolerances."""
        section = self._section("ROWS")
        rows = list(_FREE_ROW.finditer(self.text, section.body, section.end)) if section else []
        ranked = [row for row in rows if row[2]]
        if ranked and (len(rows) > 1 or ranked[0][2].split()[1] != b"1"):
            self.features[Feature.OBJECTIVES] = ranked[0].start()
        elif len(rows) > 1:
            self.features[Feature.FREE_ROW] = rows[1].start()

    def _check_rows(self) -> None:
        """SCIP's reader crashes on a row that lacks its type or its name."""
        for kind, _, body, end in self.sections:
            declares_rows = kind == "ROWS" or _FEATURES.get(kind) in (Feature.LAZY, Feature.USER_CUTS)
            if declares_rows and (line := _NO_ROW.search(self.text, body, end)):
                self.fault = self.fault or ("expected a row's type, N, L, G or E, and its name", line.start())

    def own_line(self, line: int) -> int:
        line -= self._lacks_name
        columns = self._section("COLUMNS")
        return line - (self._lacks_sides and columns is not None and line > self.line_at(columns.end))

    def for_scip(self, is_whole: bool) -> bytes:
        return self._view(BEYOND_SCIP | (set() if is_whole else {Feature.SOS}))

    def for_highs(self) -> bytes:
        return self._view(frozenset(Feature))

    def _view(self, hidden: frozenset[Feature]) -> bytes:
        # PuLP puts the sense before the name.
        sections = sorted(self.sections, key=lambda section: section.kind != "NAME")
        top = self.text[: self.sections[0].start] if sections else self.text
        pieces = (self._shown(section, hidden) for section in sections)
        return b"".join([b"NAME\n" * self._lacks_name, re.sub(rb"(?m)^(?=.)", b"*", top), *pieces])

    def _shown(self, section: Section, hidden: frozenset[Feature]) -> bytes:
        kind, feature = section.kind, _FEATURES.get(section.kind)
        rest = self.text[section.start : section.body].lstrip()[len(kind) :]
        body = self.text[section.body : section.end]
        if feature in (Feature.LAZY, Feature.USER_CUTS):  # Their rows have entries, and so must stay.
            return (
                b"*" if feature in hidden else b"LAZYCONS" if feature == Feature.LAZY else b"USERCUTS"
            ) + body
        if feature in hidden:
            return b"*\n" * body.count(b"\n")
        if kind == "OBJSENSE":  # HiGHS knows only the short words.
            return b"OBJSENSE" + re.sub(rb"(?i)\b(max|min)\w*", lambda word: word[1].upper(), rest + body)
        if kind == "ROWS":
            body = _FREE_ROW.sub(rb"\1", body)
        elif kind == "COLUMNS" and Feature.SOS in hidden and Feature.SOS in self.features:
            body = re.sub(rb"(?m)^.*'SOS(ORG|END)'.*", b"*", body)
        if kind == "COLUMNS" and self._lacks_sides:
            body += b"RHS\n"
        return kind.encode() + rest + re.sub(rb"\n(?=[^\s*]\S*[ \t]+\S)", b"\n ", body)

    def find_room(self) -> bool:
        columns = self._section("COLUMNS")
        if columns is None or self._section("ROWS") is None:
            return False
        for match in _COLUMN.finditer(self.text, columns.body, columns.end):
            self._column_ends[match[1]] = match.end()
        return True

    def with_rows(self, rows: Sequence[NamedRow]) -> bytes:
        declared, columns, sides = (self._section(kind) for kind in ("ROWS", "COLUMNS", "RHS"))
        assert declared and columns
        entries = defaultdict(list)
        for row in rows:
            for column, coefficient in row.terms:
                entries[column].append(entry(column, row.name, coefficient))
        new = [(declared.end, "".join(f" L  {row.name}\n" for row in rows))]
        new += [(self._column_ends[column.encode()], "".join(lines)) for column, lines in entries.items()]
        # Readers heed only the first set of right-hand sides, whose name may be blank.
        first = _DATA_LINE.search(self.text, sides.body, sides.end) if sides else None
        words = first[0].decode().split() if first else ["RHS"]
        lines = "".join(entry(words[0] if len(words) % 2 else "", row.name, row.rhs) for row in rows)
        if sides is None:
            new.append((columns.end, "RHS\n" + lines))
        else:
            new.append((first.end() + 1 if first else sides.end, lines))
        return self._edited([(position, position, text.encode()) for position, text in new])
