"""Mechanisms that are written in Python."""

import threading
from functools import partial

import numpy as np
import pandas as pd
import pytest

import edgeskip

pytestmark = pytest.mark.filterwarnings("ignore:picking a mechanism")

TIMES = [[1, 4], [1, 4]]


def power(prediction, exponent=0.0):
    return prediction**exponent


def second_price(prediction, bids):
    return bids.argmin(axis=1), np.sort(bids, axis=1)[:, 1]


def first_price(prediction, bids):
    return bids.argmin(axis=1), bids.min(axis=1)


def test_weights_get_payments_a_certificate_and_a_worst_case():
    plan = edgeskip.plan(TIMES, mechanism=partial(power, exponent=-0.5))
    assert plan.mechanism == "power(exponent=-0.5)"
    assert plan.weights.to_numpy().tolist() == [[1, 0.5], [1, 0.5]]
    assert plan.award([[1, 6], [3, 4]]).jobs.payment.tolist() == [3, 6]
    assert plan.guarantee.robustness == 3
    worst = edgeskip.worst_case(plan)
    assert worst.ratio == pytest.approx(3)
    with pytest.warns(edgeskip.EdgeskipWarning):
        assert plan.award(worst.bids).makespan == worst.makespan
    assert edgeskip.audit(plan, [[1, 6], [3, 4]])


def test_weights_stand_in_the_order_of_the_prediction():
    prediction = pd.DataFrame([[1.0, 2.0], [4.0, 8.0]], ["z", "a"], ["y", "x"]).rename_axis("job")
    plan = edgeskip.plan(prediction, mechanism=lambda times: times)
    pd.testing.assert_frame_equal(plan.weights, prediction)


def test_equal_weights_are_greedy(small_experiment, prediction, bids):
    rows = edgeskip.experiment(**small_experiment, mechanisms=["greedy", power]).rows
    means = rows.pivot(index=["noise", "eta"], columns="mechanism", values="mean")
    assert means.power.tolist() == means.greedy.tolist()
    rows = edgeskip.compare(prediction, bids, mechanisms=["greedy", power]).rows
    assert rows.total_payment[0] == rows.total_payment[1]


@pytest.mark.parametrize("construction", ["general", "weighted"])
def test_weights_face_both_lower_bounds(construction):
    own, greedy = (
        edgeskip.lower_bound(construction, machines=3, consistency=2, mechanism=mechanism)
        for mechanism in (lambda times: np.ones(times.shape), "greedy")
    )
    assert (own.ratio, own.consistent) == (greedy.ratio, greedy.consistent)


def test_an_audit_tells_truthful_from_not(prediction, bids):
    assert edgeskip.audit(second_price, bids, prediction=prediction).best_gain == 0
    found = edgeskip.audit(first_price, [[4, 7]], prediction=[[4, 7]])
    assert not found
    assert found.best_gain == pytest.approx(3, abs=0.01)
    assert found.best_lie.machine == "m1"
    assert found.best_lie.bids == {"j1": pytest.approx(7, abs=0.01)}


def test_any_mechanism_faces_the_general_lower_bound():
    played = edgeskip.lower_bound("general", consistency=2, mechanism=second_price)
    assert played.bound == 2
    assert played.ratio == max(step.ratio for step in played.steps) > 1


@pytest.mark.parametrize(
    ("mechanism", "message"),
    [
        (lambda times: times[0], r"their shape is \(2,\)"),
        (lambda times: times * 0, "a weight must be a positive"),
        (lambda times: times * np.nan, "a weight must be a positive"),
        (lambda times: -times, "is negative"),
        (second_price, "second_price takes bids"),
    ],
)
def test_wrong_weights_are_refused(mechanism, message):
    with pytest.raises(ValueError, match=message):
        edgeskip.plan(TIMES, mechanism=mechanism)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "winners and payments, 2 of each"),
        (([0], [1]), "winners and payments, 2 of each"),
        (([0, 0.5], [1, 1]), "not 0.5"),
        (([0, 2], [1, 1]), "the columns are 0 to 1"),
    ],
)
def test_wrong_awards_are_refused(answer, message):
    with pytest.raises(ValueError, match=message):
        edgeskip.audit(lambda prediction, bids: answer, TIMES, prediction=TIMES)


def test_the_users_exception_comes_back_as_itself(small_experiment):
    fault = LookupError("mine")

    def failing(*tables):
        raise fault

    for call in (
        lambda: edgeskip.plan(TIMES, mechanism=failing),
        lambda: edgeskip.experiment(**small_experiment, mechanisms=[failing], threads=4),
        lambda: edgeskip.audit(failing, TIMES, prediction=TIMES),
    ):
        with pytest.raises(LookupError) as raised:
            call()
        assert raised.value is fault


def test_a_function_runs_on_the_calling_thread_and_may_call_the_library(small_experiment):
    threads = set()

    def borrowed(prediction):
        threads.add(threading.current_thread())
        return edgeskip.plan(prediction, mechanism="scaled-greedy", reference="lst").weights

    rows = edgeskip.experiment(**small_experiment, batches=1, mechanisms=[borrowed]).rows
    assert threads == {threading.current_thread()}
    assert (rows["mean"] >= 1).all()


def test_guarded_takes_its_options_and_a_plan_says_what_is_likely():
    times = np.outer(np.arange(1.0, 21.0), [2, 3])
    guarded = edgeskip.plan(times, mechanism="guarded", robustness=6, hedge=0.1, margin=1.1)
    assert guarded.mechanism == "guarded"
    assert guarded.guarantee.robustness <= 6

    outlook = edgeskip.plan(times).outlook
    assert outlook.makespan.low <= outlook.makespan.mean <= outlook.makespan.high
    assert outlook.looser.makespan <= 0.9 * outlook.makespan.mean
