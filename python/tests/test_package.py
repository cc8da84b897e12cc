import doctest
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import frontier


def test_it_needs_no_path_and_no_optional_package(tmp_path):
    script = """
import sys
sys.modules["cvxpy"] = sys.modules["scipy"] = None
import frontier
print(frontier.sweep([[2]], [0], 0, 1, d_cost=-1).x(1)[0], frontier.trace(mean=[0.1], cov=[[0.04]]).weights.iloc[0, 0])
"""
    environment = {**os.environ, "PATH": ""}
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment).split() == [b"0.5", b"1.0"]


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the program through /proc")
def test_ctrl_c_stops_the_program_and_leaves_no_files(tmp_path):
    script = """
import signal, numpy, frontier
signal.signal(signal.SIGINT, signal.default_int_handler)
frontier.resample(numpy.random.default_rng(0).normal(0, 0.01, (500, 200)), samples=100_000)
"""
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, stderr=subprocess.PIPE) as python:
        children = Path(f"/proc/{python.pid}/task/{python.pid}/children")
        while python.poll() is None and not (any(tmp_path.glob("*/history")) and children.read_text()):
            time.sleep(0.05)
        program = Path("/proc", children.read_text().strip())
        time.sleep(0.2)
        python.send_signal(signal.SIGINT)  # to Python alone, as a notebook may send it
        assert b"KeyboardInterrupt" in python.communicate(timeout=60)[1]
    assert not program.exists()
    assert not any(tmp_path.iterdir())


def test_a_time_limit_is_no_answer(prices):
    with pytest.raises(frontier.NotProvenError):
        frontier.trace(prices, time_limit="1ns")


def test_the_guide_shows_real_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subprocess.run([sys.executable, "-m", "frontier", "demo"], check=True, capture_output=True)
    guide = Path(__file__).parents[2] / "docs" / "guides" / "python.md"
    failed, tried = doctest.testfile(
        str(guide), module_relative=False, optionflags=doctest.NORMALIZE_WHITESPACE, encoding="utf-8"
    )
    assert (failed, tried > 0) == (0, True)
    assert (tmp_path / "lasso.png").read_bytes().startswith(b"\x89PNG")
