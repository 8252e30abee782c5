"""Results agree with the command line's: their fields, text, files and messages."""

import json
import pickle
import subprocess
import sysconfig
import warnings
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

import edgeskip

pytestmark = pytest.mark.filterwarnings("ignore:picking a mechanism")

CALLS = {
    "run {p} {b} --reserve 3 --rate 2": lambda p, b: edgeskip.run(p, b, reserve=3, rate=2),
    "run {p} {b} --mechanism tolerant-edge-skip --gamma 2 --tolerance 1.5 --reference lst": (
        lambda p, b: edgeskip.run(
            p, b, mechanism="tolerant-edge-skip", gamma=2, tolerance=1.5, reference="lst"
        )
    ),
    "run {p} {b} --consistency 3 --robustness 9 --expected-error 2 --effort 1e4 --seed 5": (
        lambda p, b: edgeskip.run(
            p, b, consistency=3, robustness=9, expected_error=2, effort=1e4, seed=5, threads=1
        )
    ),
    "award plan.json {b} --machine atlas": lambda p, b: edgeskip.run(p, b).statement("atlas"),
    "award plan.json {b} --explain tune-vision": (
        lambda p, b: edgeskip.run(p, b).explain("tune-vision")
    ),
    "solve {b} --method exact": lambda p, b: edgeskip.solve(b, method="exact"),
    "solve {b} --method lp": lambda p, b: edgeskip.solve(b, method="lp"),
    "compare {p} {b}": edgeskip.compare,
    "frontier {p}": lambda p, b: edgeskip.frontier(p),
    "frontier --machines 3": lambda p, b: edgeskip.frontier(machines=3),
    "verify plan.json --prediction {p}": lambda p, b: edgeskip.verify("plan.json", p),
    "audit plan.json {b}": lambda p, b: edgeskip.audit("plan.json", b),
    "worst-case plan.json -o worst.csv": lambda p, b: edgeskip.worst_case("plan.json"),
    "lower-bound weighted --machines 4 --consistency 2": (
        lambda p, b: edgeskip.lower_bound("weighted", machines=4, consistency=2)
    ),
}


@pytest.mark.parametrize("line", CALLS)
def test_a_result_is_the_commands(line, command, files, plan, prediction, bids):
    plan.save("plan.json")
    words = [word.format(p=files[0], b=files[1]) for word in line.split()]
    expected = json.loads(command(*words, "--json").stdout)
    result = CALLS[line](prediction, bids)
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert json.loads(copy.to_json()) == expected
        for name, value in expected.items():
            attribute = getattr(copy, name)
            assert isinstance(value, dict | list) or attribute == value


def test_text_and_files_are_the_commands(command, files, outcome):
    for name in ("a.csv", "a.json", "a.svg"):
        assert command("run", *files, "-o", name).stdout == f"{outcome}\n"
        outcome.save(f"own-{name}")
        assert Path(f"own-{name}").read_bytes() == Path(name).read_bytes()
    outcome.statement("dune").save("dune.csv")
    assert set(pd.read_csv("dune.csv").machine) == {"dune"}
    with pytest.raises(ValueError, match=r"must end in \.json or \.csv"):
        outcome.save("a.txt")


def test_tables_hold_the_rows_of_the_json(outcome):
    fields = json.loads(outcome.to_json())
    assert outcome.jobs.to_dict("records") == fields["jobs"]
    assert outcome.machines.to_dict("records") == fields["machines"]
    assert list(outcome.machines) == list(fields["machines"][0])


def test_the_command_is_installed():
    script = Path(sysconfig.get_path("scripts"), "edgeskip")
    assert subprocess.check_output([script, "--version"], text=True).split() == [
        "edgeskip",
        edgeskip.__version__,
    ]


def test_a_plan_travels(command, files, plan, bids, outcome):
    command("plan", files[0], "-o", "theirs.json")
    plan.save("ours.json")
    assert Path("ours.json").read_bytes() == Path("theirs.json").read_bytes()
    for copy in (edgeskip.Plan.load("theirs.json"), pickle.loads(pickle.dumps(plan))):
        assert copy == plan
        assert copy.award(bids).to_json() == outcome.to_json()


def test_a_pickled_plan_keeps_its_labels():
    plan = edgeskip.plan(pd.DataFrame([[1, 2], [2, 1]], index=[5, 3]))
    assert pickle.loads(pickle.dumps(plan)).jobs.job.tolist() == [5, 3]


def test_a_reference_in_any_form(prediction):
    solution = edgeskip.solve(prediction, method="lst")
    solution.save("schedule.csv")
    by_job = solution.jobs.set_index("job").machine
    for reference in (solution, solution.jobs, by_job, by_job.to_dict(), "schedule.csv"):
        plan = edgeskip.plan(prediction, mechanism="edge-skip", reference=reference)
        assert plan.guarantee.kappa == pytest.approx(solution.makespan / plan.lower_bound)


def test_verify_finds_a_changed_payment(plan, prediction, bids, outcome):
    assert edgeskip.verify(plan, prediction, bids=bids, outcome=outcome)
    claimed = json.loads(outcome.to_json())
    claimed["jobs"][0]["payment"] += 1
    Path("claimed.json").write_text(json.dumps(claimed))
    found = edgeskip.verify(plan, prediction, bids=bids, outcome="claimed.json")
    assert not found
    assert claimed["jobs"][0]["job"] in found.faults[0]


def test_the_model_is_written(bids):
    edgeskip.solve(bids, method="lp", write_model="model.mps")
    assert "ENDATA" in Path("model.mps").read_text()


def test_predict_from_a_frame_or_a_file():
    history = pd.DataFrame({"id": [7, 7, 7, 8], "node": list("aaab"), "took": [10, 11, 95, 4]})
    history.to_csv("history.csv", index=False)
    titles = {"job_column": "id", "machine_column": "node", "time_column": "took"}
    forecast = edgeskip.predict(history, jobs=[8, 7], **titles)
    assert forecast.prediction.stack().dropna().to_dict() == {(8, "b"): 4, (7, "a"): 11}
    batch = pd.DataFrame({"job": [8, 7]})
    assert edgeskip.predict(history, jobs=batch, **titles).prediction.equals(forecast.prediction)
    from_file = json.loads(edgeskip.predict("history.csv", **titles).to_json())
    assert {**from_file, "columns": []} == json.loads(forecast.to_json())
    assert all(hasattr(forecast, name) for name in json.loads(forecast.to_json()))


def test_generated_tables_are_the_commands(command):
    command("generate", "--jobs=5", "--machines=3", "--family=u1-100", "--seed=4", "-o", "t.csv")
    times = edgeskip.generate(jobs=5, machines=3, family="u1-100", seed=4)
    pd.testing.assert_frame_equal(times, edgeskip.read("t.csv"))
    factors = edgeskip.perturb(times, eta=2) / times
    assert max(factors.max(axis=None), 1 / factors.min(axis=None)) == pytest.approx(2)


def test_an_experiment_is_the_commands(command, small_experiment):
    Path("tables").mkdir()
    for name, times in small_experiment["instances"].items():
        times.to_csv(f"tables/{name}.csv")
    flags = ["--machines=3", "--batch-size=8", "--eta=1.5,3", "--repeats=1", "--json"]
    expected = json.loads(command("experiment", "--instances=tables", *flags).stdout)
    results = edgeskip.experiment(**{**small_experiment, "instances": "tables"})
    assert results.rows.to_dict("records") == expected["rows"]
    assert all(hasattr(results, name) for name in expected)
    results.save("results")
    assert len(results.each_trial) == len(pd.read_csv("results/trials.csv")) > 0


def test_bad_input_has_the_commands_message(command, files):
    refused = command("run", *files, "--mechanism=greedy", "--gamma=2")
    with pytest.raises(ValueError, match="gamma") as raised:
        edgeskip.run(*files, mechanism="greedy", gamma=2)
    message = str(raised.value).replace("gamma=", "--gamma")
    assert (refused.returncode, refused.stderr) == (2, f"error: {message}\n")


@pytest.mark.parametrize(
    "options",
    [{"seed": -1}, {"gamma": "x"}, {"effort": 1.5}, {"threads": 0}, {"mechanism": 3}],
    ids=str,
)
def test_a_bad_option_is_named(options, prediction):
    with pytest.raises(ValueError, match=next(iter(options))):
        edgeskip.plan(prediction, **options)


@pytest.mark.parametrize("name", ["gama", "mechanism"])
def test_an_unknown_option_is_refused(name, prediction, bids):
    with pytest.raises(TypeError, match=name):
        edgeskip.compare(prediction, bids, **{name: "greedy"})


@pytest.mark.parametrize("kind", [FileNotFoundError, ValueError])
def test_a_missing_file(kind):
    with pytest.raises(kind, match=r"absent\.csv"):
        edgeskip.plan("absent.csv")


def test_a_warning_points_at_the_callers_line(prediction, bids):
    with pytest.warns(edgeskip.EdgeskipWarning, match="the bids lack 1 machine") as caught:
        edgeskip.run(prediction, bids.drop(columns="dune"))
    assert {warning.filename for warning in caught} == {__file__}


def test_a_notebook_shows_a_table_and_a_chart_and_text_stays_text(small_experiment):
    def weights(prediction):
        return 1 / prediction

    name = weights.__name__ = "<script>&$x$"
    times = pd.DataFrame({name: [1, 2], "b": [3, 1]}, [name, "c"])
    charted = [
        edgeskip.run(times, times * 2, mechanism=weights),
        edgeskip.solve(times),
        edgeskip.compare(times, times * 2, mechanisms=[weights]),
        edgeskip.experiment(**small_experiment, mechanisms=[weights]),
    ]
    for result in [*charted, edgeskip.plan(times)]:
        page = ElementTree.fromstring(result._repr_html_())
        assert name in [cell.text for cell in page.iter("td")]
        assert page.find(".//{*}script") is None
    for result in [*charted, edgeskip.frontier(times), edgeskip.frontier(machines=2)]:
        assert ElementTree.fromstring(result._repr_html_()).find("{*}svg") is not None


@pytest.mark.parametrize("name", ["gavel", "neusight", "timm", "torchgpu"])
def test_public_data_reads_alike_through_pandas(data, name):
    paths = data / name / "predicted.csv", data / name / "actual.csv"
    frames = [pd.read_csv(path) for path in paths]
    with warnings.catch_warnings(action="ignore"):
        assert edgeskip.run(*frames).to_json() == edgeskip.run(*paths).to_json()


def test_verify_takes_the_published_digest_and_replans():
    prediction = edgeskip.generate(jobs=12, machines=3)
    plan = edgeskip.plan(prediction, seed=3)
    assert edgeskip.verify(plan, prediction).fields["plan.origin"] == "unchecked"
    found = edgeskip.verify(plan, prediction, digest=plan.digest, replan=True)
    assert (found.digest_matches, found.replan_matches, found.unchecked) == (True, True, [])
    assert not edgeskip.verify(plan, prediction, digest="0" * 64)


def test_options_are_spelled_as_keywords_and_warnings_have_kinds(tmp_path):
    with pytest.raises(ValueError, match=r"^expected_error= has no effect on greedy"):
        edgeskip.plan([[1, 2]], mechanism="greedy", expected_error=2)
    (tmp_path / "t.txt").write_text("1\n2\n3\n4\n")
    with pytest.raises(ValueError, match=r"shape=\(4, 1\)"):
        edgeskip.read(tmp_path / "t.txt")
    with pytest.warns(edgeskip.EdgeskipWarning, match="plan with reserve= to pay") as caught:
        edgeskip.run([[1, 2]], [[1, None]])
    warning = pickle.loads(pickle.dumps(caught[0].message))
    assert (warning.kind, warning.names) == ("unpriced", ["j1"])
