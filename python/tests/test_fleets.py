import pickle

import pandas as pd
import pytest

import edgeskip

PREDICTION = pd.DataFrame(
    {"a1": [40, 90, 20], "a2": [60, 50, 30], "b": [50, 70, 26]}, index=["render", "train", "index"]
)
BIDS = PREDICTION + 1
FLEET = pd.DataFrame(
    {"count": [2, 1, None], "owner": ["Ann", "Ann", "Bob"], "rate": ["$60/h", "$30/h", "$6/h"]},
    index=["a1", "a2", "b"],
)


@pytest.fixture
def plan():
    return edgeskip.plan(PREDICTION, fleet=FLEET, unit="min", reserve=3)


def test_a_fleet_may_be_a_frame_records_a_dict_or_a_file(plan, tmp_path):
    FLEET.to_csv(tmp_path / "fleet.csv", index_label="machine")
    records = FLEET.reset_index(names="machine").to_dict("records")
    for fleet in records, FLEET.to_dict("index"), tmp_path / "fleet.csv":
        assert edgeskip.plan(PREDICTION, fleet=fleet, unit="min", reserve=3) == plan
    assert (plan.unit, plan.currency, plan.owners) == ("min", "$", ["Ann", "Bob"])
    with pytest.raises(ValueError, match="the fleet, row 2, column 2: the count"):
        edgeskip.solve(PREDICTION, fleet=[{"machine": "b", "count": 1.5}])


def test_durations_are_converted_to_the_unit_of_the_plan(plan):
    outcome = plan.award(BIDS * pd.Timedelta(minutes=1))
    assert outcome.to_json() == plan.award(BIDS).to_json()
    assert list(outcome.jobs.columns[-3:]) == ["start", "end", "slot"]
    assert outcome.owners.payment.sum() == pytest.approx(outcome.total_payment)
    assert outcome.owner_statement("Ann").payment == outcome.owners.payment[0]


def test_a_withdrawal_survives_a_pickle_and_verifies(plan):
    winner = plan.award(BIDS).jobs.machine[0]
    outcome = pickle.loads(pickle.dumps(plan.award(BIDS, withdraw=("render", winner))))
    assert list(outcome.changes.job) == ["render"]
    assert outcome.jobs.machine[0] != winner
    assert edgeskip.verify(plan, PREDICTION, bids=BIDS, outcome=outcome).passed
