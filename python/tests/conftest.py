import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def prices():
    """Simulated prices of five assets, whose names are not in alphabetical order."""
    random = np.random.default_rng(1)
    returns = random.normal(0.0006, 0.01, (300, 5)) * [1, 1.5, 0.7, 2, 1.2] + random.normal(0, 0.005, (300, 1))
    dates = pd.bdate_range("2020-01-01", periods=300, name="day")
    return pd.DataFrame(100 * np.cumprod(1 + returns, axis=0), dates, pd.Index(list("EBDAC"), name="ticker"))


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command in an empty folder, and returns its JSON."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: json.loads(subprocess.check_output([sys.executable, "-m", "frontier", *words, "--json"]))
