"""Threads may make their first calls at the same moment, and may share a problem."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import first_calls
import pytest

from portfolio.solvers.problem.caching import computed_once

PLUGIN = """
import time
import portfolio

time.sleep(0.2)

@portfolio.propagator("late")
class Late(portfolio.Propagator):
    def propagate(self, variables, constraints):
        return True
"""


def statuses(*arguments, **environment):
    command = [sys.executable, first_calls.__file__, *map(str, arguments)]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120, env=os.environ | environment)
    return ended.stdout.split() or ended.stderr


@pytest.mark.parametrize("seed", range(4))
def test_first_calls_from_eight_threads(seed):
    assert statuses(seed) == ["SAT"] * 8


def test_every_thread_waits_for_an_installed_plugin(tmp_path):
    (tmp_path / "late_plugin.py").write_text(PLUGIN)
    (record := tmp_path / "late-1.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: late\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[portfolio.plugins]\nlate = late_plugin\n")
    assert statuses(0, *["late"] * 6, PYTHONPATH=str(tmp_path)) == ["SAT"] * 8


def test_threads_that_compute_a_shared_form_together_get_one_object():
    barrier = threading.Barrier(2, timeout=60)

    class Shared:
        @computed_once
        def form(self):
            barrier.wait()
            return object()

    shared = Shared()
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: shared.form, range(2))
    assert first is second is shared.form
