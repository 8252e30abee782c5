import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import edgeskip

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def files():
    return EXAMPLES / "prediction.csv", EXAMPLES / "bids.csv"


@pytest.fixture
def prediction(files):
    return pd.read_csv(files[0], index_col="job")


@pytest.fixture
def bids(files):
    return pd.read_csv(files[1], index_col="job")


@pytest.fixture
def plan(prediction):
    return edgeskip.plan(prediction)


@pytest.fixture
def outcome(plan, bids):
    return plan.award(bids)


@pytest.fixture(scope="session")
def small_experiment():
    instances = {f"i{seed}": edgeskip.generate(jobs=48, machines=4, seed=seed) for seed in (1, 2)}
    return {"instances": instances, "machines": 3, "batch_size": 8, "eta": [1.5, 3], "repeats": 1}


@pytest.fixture
def python():
    def run(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180)

    return run


@pytest.fixture
def command(python):
    return lambda *arguments: python("-m", "edgeskip", *arguments)


@pytest.fixture
def data():
    if not os.environ.get("EDGESKIP_DATA"):
        pytest.skip("EDGESKIP_DATA does not name the public data")
    return Path(os.environ["EDGESKIP_DATA"])
