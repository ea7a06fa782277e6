"""Text for people: numbers, and users' words kept from acting on the terminal that shows them."""

import decimal
import html
import math
import re
from collections.abc import Sequence

# A summary shows the labels that fit in about this many characters, and this much of each.
_LINE, _LONGEST_LABEL = 70, 40

# A spreadsheet takes a cell that starts with one of these for a formula, unless it is a plain number.
_FORMULA = re.compile(r"\s*(?:[=@]|[+-](?!\d+\.?\d*$))")

# The name and the text of each line of a summary.
Lines = Sequence[tuple[str, str]]


def printable(text: object) -> str:
    """The text with control and other invisible characters written as escapes."""
    text = str(text)
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def is_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def label_text(label: object) -> str:
    """A label as part of a list. It is quoted if it would not show where it ends."""
    is_unclear = isinstance(label, str) and (not label or "," in label or label != label.strip())
    return printable(repr(label) if is_unclear else label)


def labels_text(labels: Sequence[object], rest: str) -> str:
    """The labels that fit on a line, and where the `rest` is."""
    texts: list[str] = []
    for label in labels:
        text = label_text(label)
        text = text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 3]}..."
        if len(", ".join([*texts, text])) > _LINE:
            return f"{', '.join(texts)} and {len(labels) - len(texts):,} more: {rest}"
        texts.append(text)
    return ", ".join(texts) or "(empty)"


def reading_lines(reading: str | None) -> Lines:
    return [("read", reading)] if reading else []


def lines_text(lines: Lines) -> str:
    width = max(len(name) for name, _ in lines) + 2
    return "\n".join(f"{name:<{width}}{text}" for name, text in lines)


def lines_html(lines: Lines) -> str:
    """A table for a notebook. The classes keep MathJax from reading labels with $ as formulas."""
    left = 'style="text-align:left"'
    rows = "".join(
        f"<tr><th {left}>{name}</th><td {left}>{html.escape(text)}</td></tr>" for name, text in lines
    )
    return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'


def number_text(value: float, up: bool = False) -> str:
    """A value for people, to about seven digits. With `up` it is rounded up, so that a bound stays one."""
    if not math.isfinite(value) or (value == int(value) and abs(value) < 1e19):
        return f"{int(value) if math.isfinite(value) else value}"
    digits = max(7, len(f"{abs(value):.0f}") + 1) if abs(value) < 1e15 else 7
    context = decimal.Context(digits, decimal.ROUND_CEILING if up else decimal.ROUND_HALF_EVEN)
    return f"{float(context.create_decimal(value)):.{digits}g}"


def bound_text(bound: float, value: float) -> str:
    """A bound for people, rounded away from the best value."""
    if bound >= value or bound == 0:
        return number_text(bound, up=True)
    return f"-{number_text(-bound, up=True)}".removeprefix("--")
