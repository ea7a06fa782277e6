from stabcut._arrays import Floats, Integers

def split(
    text: bytes,
    separator: str,
    comments: str,
    quotes: bool,
    blank_rows: bool,
    max_columns: int,
    max_rows: int,
    decimal_columns: list[int],
    /,
) -> tuple[Integers, Integers, Integers, list[str], int, Floats]:
    """Split UTF-8 text with LF line ends into rows of cells.

    A space as `separator` stands for any run of blanks; then `#` or `{` after two cells ends the row.
    Lines that start with a character of `comments` are skipped, and so are blank ones unless `blank_rows`.
    With `quotes`, cells may be quoted as in CSV. Words past the first `max_columns` cells read as "...".

    Returns the cells' codes, where each row starts among them, each row's line, the distinct words, and
    the line of a quote that never closes, or 0. A code of 0 or more is that number; -1 - k is `words[k]`,
    and `words[0]` is "".

    Last comes a float for each row and each of the `decimal_columns`. It is the cell's value if the cell is a
    decimal number with a point, a sign or an exponent, and then the cell reads as "...". Otherwise it is NaN,
    and a word in such a column is kept.
    """

def encode(values: Integers, /) -> Integers:
    """For each value -1 - k, where k counts the distinct values in the order of their first appearance."""
