"""Zip archives and workbooks."""

import gzip
import io
import sys
import zipfile

import openpyxl
import pytest

import stabcut
from stabcut import _limits

PATH = [(1, 2), (2, 3)]


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(packed := io.BytesIO())
    return packed.getvalue()


def test_the_one_file_of_an_archive(load):
    files = {"d/": "", "d/g.graph": "3 2\n2\n1 3\n2\n", "readme.html": "x", "__MACOSX/d/._g.graph": "x"}
    assert load(zipped(files)).matches(PATH)
    assert load(zipped({"g.gz": gzip.compress(b"1 2\n2 3\n")}), format="zip").matches(PATH)
    assert load(zipped({"g.xlsx": workbook(edges=PATH)})).matches(PATH)


@pytest.mark.parametrize("kind", ["file", "sheet"])
def test_a_path_names_a_part(tmp_path, seen, kind):
    texts = {"arcs": "1,2\n2,3\n", "d/nodes": "1,4\n2,5\n3,6\n"}
    packed = zipped(texts) if kind == "file" else workbook(arcs=PATH, nodes=[(1, 4), (2, 5), (3, 6)])
    (path := tmp_path / "all").write_bytes(packed)
    assert seen(stabcut.read(path / "arcs", weights=path / "nodes")).matches(PATH, {1: 4, 2: 5, 3: 6})
    with pytest.raises(stabcut.InputError, match=f"it holds the {kind}s 'arcs', .*'all/arcs'"):
        stabcut.read(path)
    with pytest.raises(stabcut.InputError, match=f"no one {kind} has this name"):
        stabcut.read(path / "links")


def test_the_sheet_of_edges_is_found(load):
    assert load(workbook(Notes=[["by me"]], Sheet1=PATH)).matches(PATH)
    assert load(workbook(Nodes=[[1, 5]], Edges=PATH), warns="--weights WORKBOOK/Nodes").matches(PATH)


def test_sheets_are_tables(load):
    rows = [["Pals"], [], [None, "Source", "Target"], [None, 'Li, "J"', "#1"], [None, "#1", "a -- b"]]
    assert load(workbook(x=rows)).matches([('Li, "J"', "#1"), ("#1", "a -- b")])
    assert load(workbook(x=[[None, "a", "b"], ["a", None, True], ["b", True]])).matches(["ab"])
    weights = workbook(x=[["name", "weight"], [1, 1.125], [2, 1500], [3, 1e-9]])
    assert load("1 2\n2 3\n", weights=weights).matches(PATH, {1: 1.125, 2: 1500, 3: 1e-9})
    with pytest.raises(stabcut.InputError, match="line 4: a cell holds a formula that was never calculated"):
        load(workbook(x=[["from", "to"], [1, 2], [], [3, "=A2"]]))


def test_formulas_without_values_and_error_cells(load):
    for rows in ([["from", "to"], [1, 2], ["=A2", "=B2"]], [["from", "to"], [1, 2], [3, "#DIV/0!"]]):
        with pytest.raises(stabcut.InputError, match="line 3: a cell holds"):
            load(workbook(x=rows))
    assert load(workbook(x=[["from", "to", "km"], [1, 2, "=A2"]]), warns="in C2 were never").matches([(1, 2)])


def test_refused(load, monkeypatch):
    packed = zipped({"g": "1 2\n" * 1000})
    for content, cause in [
        (packed[:-30], "damaged or cut off"),
        (packed[:35] + bytes(8) + packed[43:], "cannot unpack"),
        (zipped({}), "holds no file"),
        (zipped({"mimetype": "x", "content.xml": "x"}), "save the sheet as CSV"),
        (zipped({"xl/workbook.xml": "x"}), "the workbook is damaged"),
        (workbook(), "holds no sheet"),
    ]:
        with pytest.raises(stabcut.InputError, match=cause):
            load(content)
    book = workbook(x=PATH)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(stabcut.InputError, match=r"stabcut\[xlsx\]"):
        load(book)
    monkeypatch.setattr(_limits, "MAX_FILE_BYTES", 3999)
    with pytest.raises(stabcut.InputError, match="larger than the limit"):
        load(packed)
