"""Other libraries' tables, plots, pages, progress and types."""

import datetime
import doctest
import inspect
import pickle
import typing
from pathlib import Path

import matplotlib
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from matplotlib.figure import Figure

import edgeskip

matplotlib.use("agg")


class Stream:
    def __init__(self, frame):
        self.__arrow_c_stream__ = pa.table(frame).__arrow_c_stream__


FORMS = [
    pl.from_pandas,
    lambda frame: pl.from_pandas(frame).lazy(),
    lambda frame: pa.Table.from_pandas(frame, preserve_index=False),
    lambda frame: frame.to_dict("records"),
    Stream,
]


@pytest.mark.parametrize("convert", FORMS)
def test_every_kind_of_table_gives_the_same_round(convert, prediction, bids, outcome):
    long = bids.reset_index().melt("job", var_name="machine", value_name="time")
    fleet = pd.DataFrame({"machine": ["atlas"], "count": [2]})
    found = edgeskip.run(convert(prediction.reset_index()), convert(long))
    assert found.to_json() == outcome.to_json()
    assert edgeskip.plan(prediction, fleet=convert(fleet)) == edgeskip.plan(prediction, fleet=fleet)
    assert edgeskip.predict(convert(long)).prediction.equals(bids.astype(float))


def test_nulls_durations_and_whole_labels_in_polars():
    minute = datetime.timedelta(minutes=1)
    times = pl.DataFrame({"job": [7, 8], "a": [minute, None], "b": [3 * minute, 2 * minute]})
    jobs = edgeskip.solve(times, unit="min").jobs
    assert jobs[["job", "machine", "time"]].values.tolist() == [[7, "a", 1], [8, "b", 2]]
    with pytest.raises(ValueError, match='job "x", machine "a": "soon" is not a time'):
        edgeskip.solve(pl.DataFrame({"job": ["x"], "a": ["soon"]}))


@pytest.fixture
def results(prediction, bids, outcome, small_experiment):
    with pytest.warns(edgeskip.EdgeskipWarning):
        comparison = edgeskip.compare(prediction, bids)
    return [
        outcome,
        edgeskip.solve(bids, fleet={"atlas": {"count": 2}}),
        edgeskip.solve(bids, method="lp"),
        comparison,
        edgeskip.frontier(prediction),
        edgeskip.experiment(**small_experiment),
    ]


def test_results_plot_and_pickle(results):
    for result in results:
        copy, ax = pickle.loads(pickle.dumps(result)), Figure().subplots()
        assert (copy.to_json(), copy.to_svg()) == (result.to_json(), result.to_svg())
        assert copy.plot(ax) is ax
        assert ax.has_data()
        ax.figure.savefig("plot.png")
    assert all(result.to_html().startswith("<!DOCTYPE html>") for result in results[:4])
    assert results[3]._repr_html_().count("<th>") == 5
    copy.save("kept")
    results[-1].save("fresh")
    assert all(
        it.read_bytes() == Path("kept", it.name).read_bytes() for it in Path("fresh").iterdir()
    )


def test_an_outcome_is_drawn_job_by_job(outcome):
    bars = [(bar.get_x(), bar.get_width()) for bar in outcome.plot().patches]
    assert bars == list(zip(outcome.jobs.start, outcome.jobs.time, strict=True))


def test_an_outcome_loads_from_its_json(plan, prediction, bids, outcome):
    outcome.save("outcome.json")
    loaded = pickle.loads(pickle.dumps(edgeskip.Outcome.load("outcome.json")))
    for name in "jobs", "machines", "owners":
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(outcome, name))
    assert (loaded.makespan, loaded.guarantee) == (outcome.makespan, outcome.guarantee)
    assert edgeskip.verify(plan, prediction, bids=bids, outcome=loaded)
    with pytest.raises(ValueError, match="losing bids"):
        loaded.statement("atlas")
    with pytest.raises(ValueError, match='no outcome, since it has no "makespan"'):
        edgeskip.Outcome.from_json(plan.to_json())


def test_progress_goes_to_a_callback_whose_interrupt_keeps_the_schedule():
    times, seen = edgeskip.generate(jobs=500, machines=16), []

    def stop(progress):
        if progress.makespan is not None:
            seen.append(progress)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as raised:
        edgeskip.solve(times, method="exact", progress=stop)
    solution = raised.value.solution
    assert (solution.stop, len(solution.jobs)) == ("interrupted", 500)
    assert seen[0].lower_bound <= solution.makespan <= seen[0].makespan
    edgeskip.plan(times, progress=seen.append)
    assert 0.5 < seen[-1].done <= 1


def test_a_bar_is_drawn_and_wiped(capsys):
    edgeskip.solve(edgeskip.generate(jobs=500, machines=16), time_limit=0.8, progress=True)
    shown = capsys.readouterr().err
    assert "lower bound" in shown
    assert shown.split("\r")[-2].strip() == ""


def test_types_catch_a_misspelt_mechanism(python):
    Path("use.py").write_text(
        "import edgeskip, polars\n"
        "edgeskip.solve(polars.DataFrame()).makespan + 1\n"
        "edgeskip.plan([[1]], mechanism='greedy', margin=2).award([[1]]).makespan + 1\n"
        "edgeskip.plan([[1]], mechanism='gredy')\n"
    )
    errors = [it for it in python("-m", "mypy", "use.py").stdout.splitlines() if ": error" in it]
    assert [error.split(":")[1] for error in errors] == ["4"]


def test_the_types_and_the_help_name_every_mechanism():
    with pytest.raises(ValueError, match="no mechanism") as raised:
        edgeskip.plan([[1]], mechanism="?")
    names = typing.get_args(edgeskip.MechanismName)
    assert str(raised.value).count(",") == len(names) - 1
    assert all(name in str(raised.value) and f'"{name}"' in edgeskip.plan.__doc__ for name in names)


@pytest.mark.filterwarnings("ignore::edgeskip.EdgeskipWarning")
def test_every_function_says_what_it_returns_and_has_an_example_that_runs():
    for _, function in inspect.getmembers(edgeskip, inspect.isfunction):
        assert "Returns:" in function.__doc__
        (example,) = doctest.DocTestFinder().find(function, globs={"edgeskip": edgeskip})
        assert example.examples
        assert doctest.DocTestRunner().run(example).failed == 0


def test_text_with_a_unit_is_converted_to_the_unit_of_the_table():
    times = pd.DataFrame({"a": ["1.5 h", "20"]})
    assert edgeskip.solve(times, unit="min").makespan == 110
    with pytest.raises(ValueError, match="is not a time"):
        edgeskip.solve(times)
