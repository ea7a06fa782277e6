"""`strengthen` keeps a file's text, and takes no conflict from what a solver might read otherwise."""

import gzip
import re
import threading
from pathlib import Path

import highspy
import pytest
from mip_models import site_model, to_highs

import stabcut
from stabcut.mip.files import draft
from stabcut.mip.root.search import RootSearch

from .other_tools import optima

LP = """\\ A hole. This comment says: end, bounds, st.
Maximize
 value: a + b + c + d + e
Subject To
 ab: a + b <= 1
 bc: b + c <= 1
 cd: c + d <= 1
 de: d + e <= 1
 ea: e + a <= 1
Binaries
 a b c d e
End
"""
_PAIRS = ["ab", "bc", "cd", "de", "ea"]
MPS = "".join(
    [
        "* A hole.\nNAME          hole\nROWS\n N  value\n",
        *(f" L  {row}\n" for row in _PAIRS),
        "COLUMNS\n",
        *(f"    {x}         value     -1\n    {x}         {row}        1\n" * (x == row[0])
          + f"    {x}         {row}        1\n" * (x == row[1]) for x in "abcde" for row in _PAIRS),
        "RHS\n",
        *(f"    limits    {row}        1\n" for row in _PAIRS),
        "BOUNDS\n",
        *(f" BV bnd       {x}\n" for x in "abcde"),
        "ENDATA\n",
    ]
)  # fmt: skip
# x[i] <= 1 - x[j], with all on the left through a variable that is fixed at 1.
NO_SIDES = re.sub(
    r"RHS\n(    limits.*\n)+", "".join(f"    one       {row}        -1\n" for row in _PAIRS), MPS
)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def strengthened(data, format, output=None, **options):
    Path(f"in.{format}").write_bytes(data.encode() if isinstance(data, str) else data)
    result = stabcut.mip.strengthen(f"in.{format}", output := output or f"out.{format}", **options)
    return result, Path(output).read_bytes()


def without_ours(data):
    return re.sub(rb"(?m)^.*stabcut_\d.*\n", b"", data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("format", "data"),
    [
        ("lp", LP.encode()),
        ("lp", LP.replace("\n", "\r\n").encode()),
        ("lp", re.sub(r"\ba\b", "ä", LP).encode("cp1252")),
        ("lp", LP.replace(" e\nEnd", " e unused\nEnd").encode()),
        ("lp", re.sub(r" (\w\w): ", " ", LP).replace(" + ", "+").encode()),
        ("lp", re.sub(r"\bb\b", "bin", LP).encode()),
        ("mps", MPS.encode()),
        ("mps", MPS.replace("\n", "\r\n").encode()),
        ("mps", MPS.replace("limits", "      ").encode()),
        ("mps", re.sub(r"(?m)^ +| +(?= )", "", MPS).encode()),
        ("mps", re.sub(r"NAME.*\n", "", MPS).encode()),
        ("mps", re.sub(r" {2,}", "\t", MPS).encode()),
    ],
)
def test_only_our_lines_are_new(format, data):
    result, output = strengthened(data, format)
    assert result.cuts == 1 and abs(result.bound_after) == 2 and without_ours(output) == data != output
    assert output.count(b"\r\n") in (0, output.count(b"\n"))
    assert abs(stabcut.mip.solve(f"out.{format}").objective) == 2


@pytest.mark.parametrize(
    ("format", "text", "best"),
    [
        ("lp", LP.replace("\nBinaries\n", " Binaries"), 2),
        ("mps", NO_SIDES.replace("BOUNDS\n", "BOUNDS\n FX bnd       one       1\n"), -2),
    ],
)
def test_room_is_made_for_our_lines(format, text, best):
    assert strengthened(text, format)[0].cuts == 1
    assert stabcut.mip.solve(f"out.{format}").objective == best
    assert stabcut.mip.strengthen(f"out.{format}", f"again.{format}").bound_before == best


def test_a_second_run_takes_fresh_names():
    text = LP.replace("ab:", "stabcut_1:")
    assert b" stabcut_2: + a + b + c + d + e <= 2\n" in strengthened(text, "lp")[1]


@pytest.mark.parametrize("sense", ["OBJSENSE    MAXIMIZE\n", "OBJSENSE\n    MAXIMIZE\n", "OBJSENSE MAX\n"])
@pytest.mark.parametrize("after", ["ROWS", "NAME"])
def test_each_way_to_maximise(sense, after):
    text = MPS.replace("-1", "1").replace(after, sense + after)
    assert strengthened(text, "mps", "out.lp")[0].bound_after == 2 == stabcut.mip.solve("in.mps").objective
    assert set(optima("out.lp", -1).values()) == {2}


def test_a_row_that_readers_differ_on_gives_no_conflict():
    # SCIP adds a repeated entry to the first, and HiGHS drops it.
    text = MPS.replace(
        "    a         ab        1\n", "    a         ab        1\n    a         ab        -1\n"
    )
    with pytest.warns(stabcut.InputWarning, match="readers differ on the row ab"):
        result, output = strengthened(text, "mps")
    assert (result.conflicts, result.cuts, output) == (4, 0, text.encode())


def test_a_bound_that_solvers_differ_on_gives_no_conflict():
    # For Gurobi and CBC, z has no lower bound, and so a and b may both be 1.
    text = MPS.replace("RHS\n", "    z         ab        1\nRHS\n").replace(
        "ENDATA", " UP bnd       z         -0.5\nENDATA"
    )
    with pytest.warns(stabcut.InputWarning, match="column z"):
        assert strengthened(text, "mps")[0].cuts == 0
    assert optima("out.mps", 1)["Gurobi"] == -3


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("lp", LP.replace("ab: a + b", "ab: c = 1 -> a + b")),
        ("lp", LP.replace("ab: a + b", "ab: a + b + [ - a * b ]")),
        (
            "lp",
            LP.replace(" ab: a + b <= 1\n", "").replace("Binaries", "User Cuts\n ab: a + b <= 1\nBinaries"),
        ),
        ("mps", MPS.replace("ENDATA", "INDICATORS\n IF ab        c         1\nENDATA")),
        ("mps", MPS.replace("ENDATA", "QCMATRIX   ab\n    a b -0.5\n    b a -0.5\nENDATA")),
        ("mps", MPS.replace(" L  ab\n", "").replace("COLUMNS", "USERCUTS\n L  ab\nCOLUMNS")),
    ],
)
def test_a_row_that_may_be_broken_gives_no_conflict(format, text):
    result, output = strengthened(text, format)
    assert (result.conflicts, result.cuts, output) == (4, 0, text.encode())
    assert abs(stabcut.mip.solve(f"in.{format}").objective) == 3


def test_the_row_before_the_users_cuts_holds():
    text = LP.replace("Binaries", " last: a + b + c + d + e <= 1\nUser Cuts\n own: a + c <= 2\nBinaries")
    Path("in.lp").write_text(text)
    assert stabcut.mip.solve("in.lp").objective == 1


@pytest.mark.parametrize(
    ("format", "text", "cause"),
    [
        ("lp", LP.replace("End", "Scenario 0\nSubject To\n ab: <= 2\nEnd"), "line 12: .* scenario"),
        ("mps", MPS.replace("ENDATA", "SCENARIOS 1\n NAME 0\n RHS\n    limits ab 2\nENDATA"), "scenario"),
        ("lp", LP.replace("value: a", "value: 3 + a"), "line 3: only one of two readers"),
        ("mps", re.sub(r"    a  ", "    a 1", MPS.replace("bnd       a\n", "bnd       a 1\n")), "blanks"),
    ],
)
def test_a_model_that_can_get_no_cuts_is_copied(format, text, cause):
    with pytest.warns(stabcut.InputWarning, match=cause):
        result, output = strengthened(text, format)
    assert (result.cuts, output) == (0, text.encode())


def test_a_bound_of_another_objective_is_not_told():
    result, _ = strengthened(LP.replace("d + e\n", "d + e + [ 2 a * c ] / 2\n"), "lp")
    assert (result.cuts, result.bound_before, result.bound_after) == (1, None, None)


def test_a_quadratic_highs_model_gets_cuts_but_no_file():
    Path("in.lp").write_text(LP.replace("d + e\n", "d + e + [ - 2 a^2 ] / 2\n"))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("in.lp")
    with pytest.raises(stabcut.InputError, match="would lose quadratic terms"):
        stabcut.mip.strengthen(highs, "out.lp")
    assert highs.getNumRow() == 5 and stabcut.mip.strengthen(highs).cuts == 1 and highs.getHessianNumNz()


def test_a_solution_has_the_users_names():
    Path("in.lp").write_text(re.sub(r"\b([a-e])\b", r"x[\1,é]", LP), encoding="utf-8")
    assert set(stabcut.mip.solve("in.lp").values) == {f"x[{x},é]" for x in "abcde"}


def test_a_model_that_scip_reads_and_then_rejects():
    Path("in.lp").write_text(LP.replace("ab: a + b", "ab: z = 1 -> a + b"))
    with pytest.raises(stabcut.InputError, match=r"in\.lp: SCIP reads the model, but rejects"):
        stabcut.mip.solve("in.lp")


def test_a_faulty_conversion_or_insertion_is_caught(monkeypatch):
    write, with_cuts = draft.writers.mps_lines, draft.ModelDraft.with_cuts
    with monkeypatch.context() as patch:
        patch.setattr(
            draft.writers, "mps_lines", lambda model: (s.replace("MAX", "MIN") for s in write(model))
        )
        with pytest.raises(stabcut.InputError, match="would lose the objective"):
            strengthened(LP, "lp", "out.mps")
    monkeypatch.setattr(
        draft.ModelDraft, "with_cuts", lambda *given: with_cuts(*given).replace(b"<= 2", b"<= 1")
    )
    with pytest.raises(stabcut.InputError, match="do not fit"):
        strengthened(LP, "lp")
    assert not list(Path().glob("out.*"))


class TestInAnotherProcess:
    @pytest.fixture(autouse=True)
    def _every_file_is_large(self, monkeypatch):
        monkeypatch.setattr("stabcut.mip.files.model_file.SMALL_FILE_BYTES", 0)

    def test_results_and_errors_come_back(self):
        result, output = strengthened(MPS, "mps", "out.mps.gz")
        assert result.cuts == 1 and without_ours(gzip.decompress(output)) == MPS.encode()
        Path("in.mps").write_text(MPS.replace("value     -1", "value     one"))
        with pytest.raises(stabcut.InputError, match=r"in\.mps, line 11: .*one"):
            stabcut.mip.solve("in.mps")

    def test_with_no_time_a_file_is_copied_or_still_converted(self):
        result, output = strengthened(LP, "lp", time_limit=0)
        assert (result.status, result.cuts, output) == ("time_limit", 0, LP.encode())
        assert strengthened(LP, "lp", "out.mps", time_limit=0)[0].status == "time_limit"
        assert set(optima("out.mps", -1).values()) == {2}


def test_the_limit_does_not_wait_for_a_search_that_ignores_it(monkeypatch):
    search, release, has_ended = RootSearch.for_rows, threading.Event(), []

    def stuck(self, *given):
        search(self, *given)
        self._run.stop.interrupt()
        has_ended.append(release.wait(60))

    monkeypatch.setattr(RootSearch, "for_rows", stuck)
    to_highs(site_model(2, 130)).writeModel("in.mps")
    result = stabcut.mip.strengthen("in.mps", "out.mps")
    assert not has_ended and result.status == "interrupted" and result.cuts > 0
    release.set()
    assert Path("out.mps").read_text().count(" L  stabcut_") == result.cuts
