"""The files that `stabcut solve` makes of its one set: `--output`, `--table` and `--plot`."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from stabcut._files import check_writable
from stabcut._text import printable
from stabcut.cli.common import tell
from stabcut.cli.reading import GraphFile
from stabcut.errors import InputError
from stabcut.formats.draft import Listing
from stabcut.report.figures import check_plot_path, save_figure
from stabcut.report.solution import write_solution
from stabcut.report.solve_plot import History, draw_solve
from stabcut.runtime.run import Listener, Progress

if TYPE_CHECKING:
    from stabcut.api.result import SolveResult
    from stabcut.api.spread import SpreadResult


class Outputs:
    """Call `check` before reading, `expect` before solving, and `write` at the end."""

    def __init__(self, file: GraphFile, output: Path | None, table: Path | None, plot: Path | None) -> None:
        self._file, self._output, self._table, self._plot = file, output, table, plot
        self._history = History()
        self._listing: Listing | None = None
        self._labels: Sequence[Any] = ()

    def check(self, checkpoint: Path | None, certificates: Iterable[Path]) -> None:
        """Each file can be written, and none takes the place of another."""
        for path in filter(None, (self._output, checkpoint)):
            check_writable(path)
        if self._table:
            # It imports the readers of tables, which most runs do without.
            from stabcut.report.marked_table import check_table_path

            check_table_path(self._table)
        if self._plot:
            check_plot_path(self._plot)
        taken = {each.resolve(): "the certificate" for each in certificates}
        taken |= {checkpoint.resolve(): "the checkpoint"} if checkpoint else {}
        _claim("--output", self._output, taken)
        taken |= {
            Path(each).resolve(): "your input" for each in (self._file.source, self._file.weights) if each
        }
        _claim("--table", self._table, taken)
        _claim("--plot", self._plot, taken)

    def expect(self, labels: Sequence[Any], listing: Listing | None) -> None:
        if self._table and listing is None:
            raise InputError(
                "--table needs a table with a row for each vertex: --format points, --format sets or "
                "--weights FILE; for a list of the chosen labels, give --output"
            )
        self._labels, self._listing = labels, listing if self._table or self._plot else None

    def listening(self, listener: Listener | None) -> Listener | None:
        """The listener, and for a plot also our own."""

        def both(progress: Progress) -> None:
            self._history.add(progress)
            if listener:
                listener(progress)

        return both if self._plot else listener

    def write(self, result: "SolveResult[Any] | SpreadResult", measure: str) -> None:
        """The plot calls the result's value by this `measure`."""
        if result.value is None:
            for path in filter(None, (self._output, self._table)):
                tell(f"warning: there is no set, so {path} was not written")
        elif self._output:
            write_solution(self._output, result.solution)
        chosen = set(result.solution) if self._listing else ()
        is_chosen = np.array([label in chosen for label in self._labels] if self._listing else [], dtype=bool)
        if self._table and self._listing and result.value is not None:
            from stabcut.report.marked_table import write_marked_table

            write_marked_table(self._table, self._listing, is_chosen)
            if missing := len(chosen) - np.count_nonzero(is_chosen[np.unique(self._listing.vertices)]):
                tell(f"warning: {self._table} has no row for {missing:,} of the chosen vertices")
        if self._plot:
            value = math.nan if result.value is None else result.value
            self._history.add(Progress(result.seconds, value, result.bound, ""))
            title = f"{printable(Path(self._file.source).name)}: {result.status}"
            save_figure(draw_solve(self._history, title, measure, self._listing, is_chosen), self._plot)


def _claim(option: str, path: Path | None, taken: dict[Path, str]) -> None:
    if path and path.resolve() in taken:
        raise InputError(f"{path}: {option} would overwrite {taken[path.resolve()]}; name two files")
    if path:
        taken[path.resolve()] = f"the file of {option}"
