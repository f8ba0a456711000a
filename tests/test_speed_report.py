"""What the end-to-end benchmark compares the default with."""

import sys

import pytest
from speed_report import is_configuration, report


@pytest.mark.parametrize("solver", ["portfolio -a ct", "portfolio --algorithm=ct", "portfolio --seed 1 -a cdcl"])
def test_a_named_algorithm_is_a_configuration(solver):
    assert is_configuration(solver)


@pytest.mark.parametrize("solver", ["ace", "portfolio", "portfolio --model gac-pwc", "portfolio -a auto"])
def test_a_selector_or_another_solver_is_no_configuration(solver):
    assert not is_configuration(solver)


def report_on(seconds, folder):
    """None is a time-out."""
    records = [
        dict(instance=f"a/b/{number}", solver=solver, answer="SAT" if each else "timeout", seconds=each, megabytes=1)
        for solver, times in seconds.items()
        for number, each in enumerate(times)
    ]
    return report(records, list(seconds), 10, folder / "cactus.png")


def test_the_gap_starts_at_the_best_configuration_though_another_selector_beats_it(tmp_path):
    seconds = {
        "portfolio": [2, 2],
        "portfolio --model gac-pwc": [1, 2],
        "portfolio -a ct": [1, 5],
        "portfolio -a pw-ct": [9, 1],
    }
    assert "which solves 2: 0.50." in report_on(seconds, tmp_path)


def test_what_only_the_selector_solves_is_left_out_of_the_second_gap(tmp_path):
    seconds = {"portfolio": [4, 1, 8], "portfolio -a ct": [None, None, 1], "portfolio -a pw-ct": [None, 2, 9]}
    text = report_on(seconds, tmp_path)
    assert "which solves 2: 12.25." in text
    assert "On those 2 alone: 0.25." in text


def test_the_report_needs_no_matplotlib(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    text = report_on({"portfolio": [1], "ace": [4]}, tmp_path)
    assert "4.00 on 1 instances" in text
    assert "no cactus plot" in text
