"""What the end-to-end benchmark compares the default with."""

import pytest
from speed_report import is_configuration, report


@pytest.mark.parametrize("solver", ["portfolio -a ct", "portfolio --algorithm=ct", "portfolio --seed 1 -a cdcl"])
def test_a_named_algorithm_is_a_configuration(solver):
    assert is_configuration(solver)


@pytest.mark.parametrize("solver", ["ace", "portfolio", "portfolio --model gac-pwc", "portfolio -a auto"])
def test_a_selector_or_another_solver_is_no_configuration(solver):
    assert not is_configuration(solver)


def test_the_gap_starts_at_the_best_configuration_though_another_selector_beats_it(tmp_path):
    seconds = {
        "portfolio": [2, 2],
        "portfolio --model gac-pwc": [1, 2],
        "portfolio -a ct": [1, 5],
        "portfolio -a pw-ct": [9, 1],
    }
    records = [
        dict(instance=f"drawn/family/{number}", solver=solver, answer="SAT", seconds=each, megabytes=1)
        for solver, times in seconds.items()
        for number, each in enumerate(times)
    ]
    assert "which solves 2: 0.50." in report(records, list(seconds), 10, tmp_path / "cactus.png")
