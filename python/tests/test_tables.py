"""Every form of a table gives the same outcome, and a wrong one is refused with its place."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import edgeskip

GRID = np.array([[4, 6], [9, 5], [2, 3]])


def long(frame):
    return frame.reset_index().melt("job", var_name="machine", value_name="time")


FRAMES = {
    "reordered": lambda frame: frame.iloc[::-1, ::-1],
    "job column": lambda frame: frame.reset_index(),
    "untitled index": lambda frame: frame.rename_axis(None),
    "a row a machine": lambda frame: frame.T.rename_axis("machine"),
    "nullable": lambda frame: frame.convert_dtypes(),
    "objects": lambda frame: frame.convert_dtypes().astype(object),
    "text": lambda frame: frame.map(lambda time: "-" if pd.isna(time) else str(time)),
    "timedeltas": lambda frame: frame.apply(pd.to_timedelta, unit="s"),
    "infinity": lambda frame: frame.fillna(np.inf),
    "long": lambda frame: long(frame).dropna().sample(frac=1, random_state=0),
    "long, categorical": lambda frame: long(frame).astype({"job": "category"}),
    "long, indexed": lambda frame: long(frame).set_index(["machine", "job"]),
    "series": lambda frame: long(frame).set_index(["job", "machine"]).time,
    "dict": lambda frame: frame.reset_index().to_dict("list"),
    "long dict": lambda frame: long(frame).to_dict("list"),
}
ARRAYS = {
    "lists": GRID.tolist(),
    "by columns": np.asfortranarray(GRID, float),
    "strided": np.repeat(GRID[::-1], 2, axis=1).astype(float)[::-1, ::2],
    "unaligned": np.frombuffer(b"x" + GRID.astype(float).tobytes(), offset=1).reshape(3, 2),
    "exact numbers": [[Decimal(4), Fraction(6)], [9, 5.0], [np.int8(2), 3]],
    **{kind: GRID.astype(kind) for kind in ["u1", "i4", "f2", "f4", ">f8", "longdouble"]},
}


@pytest.mark.parametrize("form", FRAMES)
def test_frames_are_matched_by_label(form, plan, prediction, bids, outcome):
    assert edgeskip.plan(FRAMES[form](prediction), unit="s") == edgeskip.plan(prediction, unit="s")
    pd.testing.assert_frame_equal(plan.award(FRAMES[form](bids)).jobs, outcome.jobs)


@pytest.mark.parametrize("form", ARRAYS)
def test_arrays_of_any_type_and_order(form):
    read = edgeskip.plan(ARRAYS[form]).prediction
    assert read.to_dict("split") == {
        "index": ["j1", "j2", "j3"],
        "columns": ["m1", "m2"],
        "data": GRID.tolist(),
    }


@pytest.mark.parametrize(
    "times", [[[1, None]], [[1, np.nan]], [[1, pd.NA]], np.ma.array([[1, -1]], mask=[[0, 1]])]
)
def test_empty_cells(times):
    with pytest.warns(edgeskip.EdgeskipWarning, match='no estimates for 1 machine: "m2"'):
        np.testing.assert_equal(edgeskip.plan(times).prediction.to_numpy(), [[1, np.nan]])


def test_paths_and_bid_sheets(files, plan, bids, outcome, tmp_path):
    assert edgeskip.run(str(files[0]), files[1]).to_json() == outcome.to_json()
    plan.write_bid_sheets("sheets")
    sheets = sorted(tmp_path.glob("sheets/*"))
    for sheet in sheets:
        bids[sheet.stem].rename("time").to_csv(sheet)
    assert plan.award("sheets").to_json() == plan.award(sheets).to_json() == outcome.to_json()


def test_read_settles_what_a_file_leaves_open(tmp_path):
    (tmp_path / "times.csv").write_text("name;x;y\na;1,250;2,500\n")
    times = edgeskip.read("times.csv", transpose=True, decimal="comma")
    assert times.to_dict() == {"a": {"x": 1.25, "y": 2.5}}


def test_integer_labels_come_back_as_integers():
    prediction = pd.DataFrame([[4, 6], [9, 5], [None, None]], index=[10, 2, 7])
    with pytest.warns(edgeskip.EdgeskipWarning):
        outcome = edgeskip.run(
            prediction, pd.DataFrame({1: [5, 6, 1], 0: [9, 4, None]}, [2, 10, 7])
        )
    assert outcome.jobs[["job", "machine"]].to_dict("list") == {
        "job": [10, 2, 7],
        "machine": [0, 1, 1],
    }
    assert outcome.jobs.target.tolist() == [0, 1, 0]
    assert edgeskip.plan(prediction[:2], mechanism="greedy").jobs.target.isna().all()
    assert outcome.unpriced == [7]
    assert outcome.statement(1).jobs.job.tolist() == [2, 7]
    assert outcome.explain(10).award.machine == 0


def test_tuples_as_labels():
    index = pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)])
    solution = edgeskip.solve(pd.DataFrame(GRID, index))
    assert solution.jobs.job.tolist() == index.tolist()


@pytest.mark.parametrize("labels", [{}, {"index": ["j3", "j2", "j1"], "columns": ["m1", "m2"]}])
def test_an_array_is_not_matched_to_names_by_position(labels):
    prediction = pd.DataFrame(GRID, **labels)
    for call in (edgeskip.run, edgeskip.compare):
        with pytest.raises(ValueError, match="an array has no names"):
            call(prediction, GRID + 1)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([[1, -3]], 'the times, job "j1", machine "m2": -3.0 is negative'),
        ([[1, "soon"]], 'job "j1", machine "m2": "soon" is not a time'),
        ([[1, "NaN"]], '"NaN" is not a time'),
        ([[1, 10**400]], "is not a time"),
        (np.array([[1j]]), "is not a time"),
        (np.array([[True]]), "is not a time"),
        ([[1, 2], [3]], "the rows differ in length"),
        ([1, 2], "2-D array"),
        (None, "not NoneType"),
        (np.empty((0, 2)), "there are no jobs"),
        (np.ones((1, 4097)), "past the limit of 4,096"),
        (pd.DataFrame({"x": [1, "?"]}, ["a", "b"]), 'job "b", machine "x": "\\?" is not a time'),
        (pd.DataFrame({"x": pd.to_datetime(["2020-01-01"])}), "is not a time"),
        (pd.DataFrame({"x": [1, 2]}, ["a", "a"]), 'job "a" appears twice'),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), 'machine "x" appears twice'),
        (pd.DataFrame({"job": ["a", None], "x": [1, 2]}), "row 2 has no name"),
        (pd.DataFrame({"job": ["a", None], "machine": "x", "time": 1}), "row 2: the job has no"),
        (pd.DataFrame({"job": ["a", "a"], "machine": "x", "time": 1}), 'row 2: job "a" on'),
        (pd.DataFrame({"job": ["a"], "machine": "x"}), 'no column "time"'),
        ({"x": [1, 2]}, 'no column "job"'),
        ({"job": ["a"], "x": [1, 2]}, "all of one length"),
    ],
)
def test_a_wrong_table_is_refused(times, message):
    with pytest.raises(ValueError, match=message):
        edgeskip.solve(times)


def test_a_foreign_frame_does_not_lose_its_labels():
    class Foreign(list):
        columns = ("x", "y")

    with pytest.raises(TypeError, match="to a pandas DataFrame"):
        edgeskip.solve(Foreign(GRID))


def test_only_numpy_is_required(python, files, outcome):
    script = """if True:
        import sys
        sys.modules["pandas"] = None
        import edgeskip
        plan = edgeskip.plan(sys.argv[1])
        outcome = plan.award(edgeskip.read(sys.argv[2]))
        assert "<table" in outcome._repr_html_()
        assert edgeskip.plan(plan.prediction, reference=edgeskip.solve(plan.prediction)).digest
        print(type(outcome.jobs).__name__, outcome.jobs["payment"].tolist())
    """
    ran = python("-c", script, *files)
    assert ran.stdout == f"dict {outcome.jobs.payment.tolist()}\n", ran.stderr


def test_a_frame_of_runs_says_what_it_lacks_and_what_it_ignores():
    runs = pd.DataFrame({"job": "a", "machine": "m", "Elapsed": [4, 1], "State": ["OK", "FAILED"]})
    with pytest.raises(ValueError, match="name it with time_column="):
        edgeskip.predict(runs)
    with pytest.warns(edgeskip.EdgeskipWarning, match="leave out the runs that failed"):
        forecast = edgeskip.predict(runs, time_column="Elapsed")
    with pytest.raises(TypeError, match=r"give its \.prediction"):
        edgeskip.plan(forecast)
