"""The text of a file to write, and the model in it that cuts may lean on."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from stabcut._text import printable
from stabcut.cuts.rows import Rows
from stabcut.errors import InputError
from stabcut.mip.analysis.linear import NamedModel, filled_names
from stabcut.mip.files import writers
from stabcut.mip.files.agreement import Agreement, agree
from stabcut.mip.files.lp_text import KEYWORD, PLAIN_NAME
from stabcut.mip.files.model_file import ModelFile, parse
from stabcut.mip.files.readers import Unreadable, read_with_highs, read_with_scip
from stabcut.mip.files.text import OTHER_OBJECTIVES, Feature, ModelText, NamedRow


class ModelDraft(NamedTuple):
    """Without a `model` there can be no cuts, and the `note` says why. With one, a note is a warning.

    The model `is_whole` if it leaves out nothing of the text, and `has_objective` if its LP bound is one.
    """

    text: ModelText
    model: NamedModel | None
    note: str = ""
    line: int = 0
    is_whole: bool = True
    has_objective: bool = True

    def with_cuts(self, cuts: Rows) -> bytes:
        if self.model is None or not cuts.size:
            return self.text.text
        names, rows = self.model.columns, []
        for (columns, coefficients, rhs), name in zip(cuts.each(), self.text.fresh_names(), strict=False):
            rows.append(
                NamedRow(name, [(names[j], a) for j, a in zip(columns, coefficients, strict=True)], rhs)
            )
        return self.text.with_rows(rows)


def as_it_is(file: ModelFile) -> ModelDraft:
    """The file's own text."""
    text = file.parsed()
    readings = _readings(file, text)
    if isinstance(readings, Unreadable):
        return ModelDraft(
            text, None, f"only one of two readers takes the file ({readings.cause})", readings.line
        )
    if Feature.SCENARIOS in text.features:  # They change bounds and right-hand sides.
        return ModelDraft(
            text,
            None,
            "a conflict may not hold in each scenario",
            text.line_at(text.features[Feature.SCENARIOS]),
        )
    if any(" " in name for name in readings[1].columns + readings[1].rows):
        return ModelDraft(
            text, None, "names with blanks need the fixed format, which our rows' names do not fit"
        )
    if not text.find_room():
        return ModelDraft(text, None, "the model has no section of rows")
    model, dispute, has_objective = _agreement(text, *readings)
    features = text.features.keys() - {Feature.FREE_ROW}
    # Each feature is one that HiGHS is not shown, and a semi-integer is one that it misreads.
    is_expected = bool(features) or (dispute or "").rpartition(" ")[2] in model.semis
    note = f"readers differ on {dispute}, so no cut leans on it" if dispute and not is_expected else ""
    if not (has_objective or note or features):
        note = "readers differ on the objective"
    has_objective = has_objective and not features & OTHER_OBJECTIVES
    return ModelDraft(text, model, note, 0, not (features or dispute), has_objective)


def converted(file: ModelFile, format: str) -> ModelDraft:
    """The file's model in the other format."""
    text, advice = file.parsed(), f"an .{file.format} output keeps the file's text"
    for feature, position in sorted(text.features.items(), key=lambda item: item[1])[:1]:
        raise file.source.error(f"a conversion would lose {feature}; {advice}", text.line_at(position))
    readings = _readings(file, text)
    if isinstance(readings, Unreadable):
        cause = f"{readings.cause}; a conversion needs two readers that take the file, but {advice}"
        raise file.source.error(cause, readings.line)
    by_scip, by_highs = readings
    # HiGHS drops the integrality of a semi-integer that is written in Gurobi's way.
    integers = {name for name, flag in zip(by_scip.columns, by_scip.linear.is_integer, strict=True) if flag}
    is_semi_integer = np.array(
        [name in by_highs.semis and name in integers for name in by_highs.columns], bool
    )
    linear = by_highs.linear._replace(is_integer=by_highs.linear.is_integer | is_semi_integer)
    model, dispute, has_objective = _agreement(text, by_scip, by_highs._replace(linear=linear))
    if dispute or not has_objective:
        cause = f"readers differ on {dispute or 'the objective'}, so it cannot be converted; {advice}"
        raise file.source.error(cause)
    try:
        return written(model, format)
    except InputError as error:
        raise file.source.error(f"{error}; {advice}") from None


def written(model: NamedModel, format: str) -> ModelDraft:
    """The model in our own words, as SCIP and HiGHS have both read it back."""
    model = model._replace(rows=filled_names(model.rows, "row"))
    if format == "lp":
        model = writers.with_constant_as_column(model)
    loss = _foreseen_loss(model, format)
    if loss is None:
        lines = writers.lp_lines(model) if format == "lp" else writers.mps_lines(model)
        text = parse("".join(lines).encode(), format)
        loss = _loss_on_reading(model, text)
    if loss is not None:
        raise InputError(printable(f"the {format.upper()} format would lose {loss}"))
    text.find_room()
    is_semi_integer = np.isin(model.columns, list(model.semis)) & model.linear.is_integer
    note = (
        "CBC does not read the bound type SI of a semi-integer"
        if format == "mps" and is_semi_integer.any()
        else ""
    )
    return ModelDraft(text, model, note)


def missing_row(model: NamedModel, cuts: Rows, text: bytes, format: str) -> str | None:
    """What SCIP misses, of the model and its cuts, in the text that should hold both."""
    linear = model.linear
    linear = linear._replace(
        starts=np.append(linear.starts, linear.starts[-1] + cuts.starts[1:]),
        columns=np.append(linear.columns, cuts.vertices),
        values=np.append(linear.values, cuts.coefficients),
        row_lower=np.append(linear.row_lower, np.full(cuts.size, -np.inf)),
        row_upper=np.append(linear.row_upper, cuts.rhs),
    )
    expected = model._replace(linear=linear, rows=model.rows + ["of a cut"] * cuts.size)
    try:
        agreement = agree(expected, read_with_scip(parse(text, format)))
    except Unreadable as error:
        return error.cause
    return None if len(agreement.model.rows) == len(expected.rows) else "a row would not be read back"


def _readings(file: ModelFile, text: ModelText) -> tuple[NamedModel, NamedModel] | Unreadable:
    """SCIP's and HiGHS's, or why there is only one."""
    models, errors = [], []
    for read in (read_with_scip, read_with_highs):
        try:
            models.append(read(text))
        except Unreadable as error:
            errors.append(error)
    for fault in errors:
        if fault.is_malformed or not models:
            raise file.source.error(fault.cause, fault.line)
    return errors[0] if errors else (models[0], models[1])


def _agreement(text: ModelText, by_scip: NamedModel, by_highs: NamedModel) -> Agreement:
    # For Gurobi and CBC, but for neither of our readers, a negative UP bound alone also drops the lower one.
    linear = by_highs.linear
    is_unclear = (linear.lower == 0) & (linear.upper < 0) & (text.format == "mps")
    return agree(
        by_scip, by_highs._replace(linear=linear._replace(lower=np.where(is_unclear, -np.inf, linear.lower)))
    )


def _foreseen_loss(model: NamedModel, format: str) -> str | None:
    if not model.columns:
        return "a model with no columns"
    for kind, names in (("column", model.columns), ("row", model.rows)):
        for name, count in Counter(names).items():
            if count > 1:
                return f"{kind}s that share the name {name}"
            is_word = name.isprintable() and " " not in name
            if not is_word or (format == "lp" and kind == "column" and KEYWORD.fullmatch(name.encode())):
                return f"the name of the {kind} {name}"
    lower, upper = model.linear.row_lower, model.linear.row_upper
    is_ranged = np.isfinite(lower) & np.isfinite(upper) & (lower != upper)
    for row in np.flatnonzero((np.isinf(lower) & np.isinf(upper)) | (is_ranged & (format == "lp")))[:1]:
        return f"the {'ranged' if is_ranged[row] else 'free'} row {model.rows[row]}"
    return None


def _loss_on_reading(model: NamedModel, text: ModelText) -> str | None:
    """The readers get the very text, and no view of it."""
    for read in (read_with_scip, read_with_highs):
        try:
            back = read(text, text.text)
        except Unreadable as error:
            loss: str | None = f"something that a reader rejects ({error.cause})"
        else:
            _, loss, has_objective = agree(model, back)
            loss = loss or (None if has_objective else "the objective")
            loss = loss or (None if back.rows == model.rows else "the names of rows")
            if read is read_with_highs and back.semis != model.semis:
                loss = loss or "a semi-continuous variable"
        if loss is not None:
            names = [("column", name) for name in model.columns] + [("row", name) for name in model.rows]
            odd = (f"the {kind} {name}" for kind, name in names if not PLAIN_NAME.fullmatch(name.encode()))
            return next(odd, loss) if text.format == "lp" else loss
    return None
