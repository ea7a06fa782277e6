from collections import Counter


def pytest_terminal_summary(terminalreporter):
    """The counts of the matrix of writers, formats and readers."""
    counts = Counter()
    for report in terminalreporter.stats.get("passed", []):
        counts.update(dict(report.user_properties).get("matrix", {}))
    if counts:
        terminalreporter.write_line(
            "matrix: " + ", ".join(f"{n} {what}" for what, n in sorted(counts.items()))
        )
