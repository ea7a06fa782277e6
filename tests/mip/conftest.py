from collections import Counter

import pytest

from stabcut.mip.analysis.dispersion import DispersionModel
from stabcut.mip.analysis.limited_model import LimitedModel


@pytest.fixture
def only_cuts(monkeypatch):
    """A small model with a few side rows then goes the way of one that our own solver does not take."""
    for kind in (LimitedModel, DispersionModel):
        monkeypatch.setattr(kind, "is_suitable", lambda _: False)


def pytest_terminal_summary(terminalreporter):
    """The counts of the matrix of writers, formats and readers."""
    counts = Counter()
    for report in terminalreporter.stats.get("passed", []):
        counts.update(dict(report.user_properties).get("matrix", {}))
    if counts:
        terminalreporter.write_line(
            "matrix: " + ", ".join(f"{n} {what}" for what, n in sorted(counts.items()))
        )
