"""The text of an LP file."""

import re
from collections.abc import Iterable, Sequence

from stabcut.mip.files.text import BEYOND_SCIP, Feature, ModelText, NamedRow, Section

_KEYWORDS = {
    "objective": r"m(?:ax|in)(?:imi[sz]e|imum)?(?:[ \t]+multi-objectives)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "lazy": r"lazy\s+constraints(?:[ \t]+[123](?=[ \t]*\n))?",
    "cuts": r"user\s+cuts",
    "bounds": r"bounds?",
    "general": r"general[ \t]+constr(?:aint)?s?|gencons|g\.c\.|pwl",
    "integers": r"gen(?:erals?)?|integers?",
    "binaries": r"bin(?:ary|aries)?",
    "semis": r"semi(?:-continuous|s)?",
    "sos": r"sos[12]?",
    "piecewise": r"pwlobj",
    "nonlinear": r"nonlinear[ \t]+constraints?",
    "nonlinear_objective": r"nonlinear[ \t]+objective",
    "scenario": r"scenario",
    "end": r"end",
}
KEYWORD = re.compile(
    rb"(?i)(?<!\S)(?:%s)(?![^\s])(?![ \t]*:)"
    % "|".join(f"(?P<{kind}>{words})" for kind, words in _KEYWORDS.items()).encode()
)
_FEATURES = {
    "lazy": Feature.LAZY,
    "cuts": Feature.USER_CUTS,
    "general": Feature.GENERAL,
    "sos": Feature.SOS,
    "piecewise": Feature.PIECEWISE,
    "nonlinear": Feature.NONLINEAR,
    "nonlinear_objective": Feature.NONLINEAR_OBJECTIVE,
    "scenario": Feature.SCENARIOS,
}
# SCIP takes the last row before a header of lazy constraints or user cuts for one of them, and may then break
# it. So it is shown lazy constraints as plain rows, and no user cuts, which change no optimum.
_UNSEEN = BEYOND_SCIP | {Feature.USER_CUTS}
_LISTS = ("integers", "binaries", "semis")
# CBC takes the short forms, which HiGHS writes, for variables, and would solve the model as an LP.
_SPELLED_OUT = {b"bin": b"binary", b"gen": b"general", b"semi": b"semi-continuous"}

_NUMBER = rb"[\d.]+(?:[eE][-+]?\d+)?"
_INSIDE = rb"[^\s:<>=+\-*^\[\]]"
# Each finds a name as its group, and passes over numbers. Indices in brackets are how gurobipy names things.
_NAME = re.compile(rb"%s|/|(%s+(?:\[[^\s\[\]]*\]%s*)*)" % (_NUMBER, _INSIDE, _INSIDE))
# In Gurobi's own files, and in those that list `a-b` as a variable, only a blank ends a name.
_WORD = re.compile(rb"(?<!\S)(?![\d.(),/])(%s[^\s:]*)" % _INSIDE)
_GUROBI_MARK = b"\\ LP format - for model browsing"
# HiGHS reads a name that begins like inf or nan as a number.
PLAIN_NAME = re.compile(rb"(?i)inf|infinity|(?!inf|nan)[a-z_][\w(),.]{0,250}")
# What shows that a keyword stands for a variable: a sign or a coefficient before it, or a relation after it.
_BEFORE_TERM = re.compile(rb"(?:[-+]|(?:^|[^\s<>=][ \t]*[-+]|:)[ \t]*[-+]?%s)[ \t]+\Z" % _NUMBER)
_AFTER_TERM = re.compile(rb"[ \t]*[<>=]")
_CONDITION = re.compile(rb"(?<![^\s:])[^\s:<>=]+\s*=\s*[01]\s*(?:<->|->|<-)")
_BRACKET = re.compile(rb"\[(?<!%s\[)(?<!\]\[)" % _INSIDE)
_QUADRATIC = re.compile(rb"(?:[-+]\s*)?(?<!%s)\[[^\[\]]*(?:\[[^\[\]]*\][^\[\]]*)*\](?:\s*/\s*2)?" % _INSIDE)
# The format allows 560 characters a line, and a name may take 255 of them.
_LINE_LENGTH = 100


def sum_text(start: str, terms: Iterable[tuple[str, object]], end: str = "") -> str:
    """A sum of terms, as lines of which none begins with a name, which a reader might take for a keyword."""
    lines = [start]
    for name, coefficient in terms:
        number = str(coefficient)
        size = number.removeprefix("-")
        if len(lines[-1]) > _LINE_LENGTH and lines[-1] is not start:
            lines.append("  ")
        lines[-1] += f" {'+' if size == number else '-'} {'' if size == '1' else size + ' '}{name}"
    return "\n".join(lines) + f"{end}\n"


class LpText(ModelText):
    """In a view, each name that a reader might trip over has an alias."""

    format = "lp"

    def __init__(self, text: bytes) -> None:
        super().__init__(text)
        self._code = re.sub(rb"\\.*", lambda comment: b" " * len(comment[0]), text)
        self._prefix = "stabcut.name."
        while self._prefix.encode() in text:
            self._prefix += "x."
        self._keyword_names: set[bytes] = set()
        self._find_sections()
        self._find_parts()
        lists = (self._code[body:end] for kind, _, body, end in self.sections if kind in _LISTS)
        has_odd_names = _GUROBI_MARK in text[:1024] or any(re.search(rb"[-+*^]", names) for names in lists)
        self._name = _WORD if has_odd_names else _NAME
        self._awkward: list[bytes] = []
        self._aliases: dict[bytes, bytes] = {}
        self._unused: list[bytes] | None = None

    def _find_sections(self) -> None:
        code = self._code
        headers: list[tuple[str, int, int]] = []
        matches = list(KEYWORD.finditer(code))
        befores = [code[code.rfind(b"\n", 0, match.start()) + 1 : match.start()] for match in matches]
        for match, before in zip(matches, befores, strict=True):
            if _BEFORE_TERM.search(before[-80:]) or _AFTER_TERM.match(code, match.end()):
                self._keyword_names.add(match[0])
        for match, before in zip(matches, befores, strict=True):
            kind = str(match.lastgroup)
            if match[0] in self._keyword_names and (kind != "end" or code[match.end() :].strip()):
                if not before.strip() and _FEATURES.get(kind) not in BEYOND_SCIP:
                    cause = (
                        f"the variable {match[0].decode()} has the name of a keyword; rename it, or write MPS"
                    )
                    self.fault = self.fault or (cause, match.start())
                continue
            if kind != "objective" or not headers:  # A later MAX is a general constraint's.
                headers.append((kind, match.start(), match.end()))
            if kind == "end":
                break
        self._divide(headers)

    def _find_parts(self) -> None:
        code = self._code
        for kind, start, body, end in self.sections:
            if kind in _FEATURES and code[body:end].strip():
                self.features.setdefault(_FEATURES[kind], start)
            if b"multi" in code[start:body].lower():
                self.features[Feature.OBJECTIVES] = start
            has_arrow = any(code.find(arrow, body, end) >= 0 for arrow in (b"->", b"<-"))
            if has_arrow and (match := _CONDITION.search(code, body, end)):
                self.features.setdefault(Feature.INDICATORS, match.start())
            if match := _BRACKET.search(code, body, end):
                self.features.setdefault(Feature.QUADRATIC, match.start())

    def own_name(self, name: str) -> str:
        if self._prefix not in name:
            return name
        return re.sub(
            rf"{re.escape(self._prefix)}(\d+)\.", lambda alias: self._awkward[int(alias[1])].decode(), name
        )

    def for_scip(self, is_whole: bool) -> bytes:
        return self._view(_UNSEEN | (set() if is_whole else {Feature.SOS}))

    def for_highs(self) -> bytes:
        return self._view(frozenset(Feature) - {Feature.LAZY}, breaks_lines=True)

    def _view(self, hidden: frozenset[Feature], breaks_lines: bool = False) -> bytes:
        """HiGHS takes a header only at the start of a line, so it needs a view that `breaks_lines` there."""
        if self._unused is None:
            self._find_names()
        pieces = [self._code[: self.sections[0].start] if self.sections else self._code]
        for section in self.sections:
            header, body = self._code[section.start : section.body], self._body(section)
            is_past_scenario = section.start >= self.features.get(Feature.SCENARIOS, len(self.text))
            if _FEATURES.get(section.kind) in hidden or (is_past_scenario and section.kind != "end"):
                pieces.append(_blank(header + body))
                continue
            if self._aliases:
                body = self._name.sub(lambda name: self._aliases.get(name[1], name[0]), body)
            if Feature.INDICATORS in hidden and Feature.INDICATORS in self.features:
                body = _CONDITION.sub(lambda condition: _blank(condition[0]), body)
            if Feature.QUADRATIC in hidden and Feature.QUADRATIC in self.features:
                body = _QUADRATIC.sub(
                    lambda terms: b" + 0 %bq%b" % (self._prefix.encode(), _blank(terms[0])), body
                )
            elif Feature.QUADRATIC in self.features:  # SCIP rejects the blank in Pyomo's `x ^ 2`.
                body = re.sub(rb"\^[ \t]+", b"^", body)
            if section.kind == "objective":
                # SCIP rejects a variable that first appears in a list of integers.
                unused = b"".join(b" + 0 " + self._aliases.get(name, name) for name in self._unused or ())
                terms = body.rstrip()
                header, body = header.split()[0], terms + unused + body[len(terms) :]
            if breaks_lines and pieces[-1].rpartition(b"\n")[2].strip():
                pieces.append(b"\n")
            pieces += _blank(header) if section.kind == "lazy" else header, body
        return b"".join(pieces)

    def _body(self, section: Section) -> bytes:
        """Of several objectives, this has the first. Of a piecewise-linear one, it has the linear terms."""
        body = self._code[section.body : section.end]
        if section.kind == "objective" and Feature.OBJECTIVES in self.features:
            first, *others = re.split(rb"(?<=\s)(?=[^\s:]+:)", body.lstrip(b" \t"), maxsplit=2)[1:] or [body]
            body = b"\n" + re.sub(rb"\w+=\S+", b"", first) + _blank(b"".join(others))
        if section.kind == "objective" and Feature.PIECEWISE in self.features:
            body = re.sub(rb"(?:\+\s*)?__pwl\(\S*\)", lambda term: _blank(term[0]), body)
        return body

    def _find_names(self) -> None:
        used: set[bytes] = set()
        listed: set[bytes] = set()
        for section in self.sections:
            if _FEATURES.get(section.kind) not in _UNSEEN and section.kind != "end":
                (listed if section.kind in _LISTS else used).update(self._name.findall(self._body(section)))
        names = sorted((used | listed) - {b""})
        self._awkward = [
            name for name in names if name in self._keyword_names or not PLAIN_NAME.fullmatch(name)
        ]
        self._aliases = {
            name: f"{self._prefix}{number}.".encode() for number, name in enumerate(self._awkward)
        }
        self._unused = sorted(listed - used - {b""})

    def find_room(self) -> bool:
        return self._section("rows") is not None

    def with_rows(self, rows: Sequence[NamedRow]) -> bytes:
        section = self._section("rows")
        assert section
        text = "".join(sum_text(f" {row.name}:", row.terms, f" <= {row.rhs}") for row in rows)
        line_start = self.text.rfind(b"\n", 0, section.end) + 1
        is_own_line = not self.text[line_start : section.end].strip()
        position = line_start if is_own_line else section.end
        edits = [(position, position, (text if is_own_line else "\n" + text).encode())]
        for _, start, body, _ in self.sections:
            if word := _SPELLED_OUT.get(self.text[start:body].lower()):
                edits.append((start, body, word))
        return self._edited(edits)


def _blank(text: bytes) -> bytes:
    return b" " + b"\n" * text.count(b"\n")
