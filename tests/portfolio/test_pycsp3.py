"""PyCSP3 models, each run as a script, since importing PyCSP3 changes Python's built-in types."""

import importlib.util
import json
import shutil
import subprocess
import sys
from itertools import permutations

import pytest
from click.testing import CliRunner

from portfolio.cli import portfolio as cli

pytestmark = pytest.mark.skipif(importlib.util.find_spec("pycsp3") is None, reason="needs PyCSP3")

HEAD = """
import json, sys
from pycsp3 import *
from portfolio.pycsp3 import solve

x = VarArray(size=[2, 3], dom=lambda i, j: None if (i, j) == (1, 1) else range(3))
colour = Var(dom={"red", "green"})
satisfy(AllDifferent(x[0]), x[1][0] == x[0][0], colour in {"green"})

def report(ended):
    rows = [[str(value(each, sol=n)) for each in (*x[0], x[1][2], colour)] for n in range(len(x[0][0].values))]
    print("=", json.dumps([ended.name, status().name, n_solutions(), bound(), sorted(rows)]))
"""
ROWS = [[*map(str, row), "*", "green"] for row in permutations(range(3))]


def reports(folder, script):
    folder = folder / "my models"
    folder.mkdir()
    (folder / "model.py").write_text(HEAD + script)
    ended = subprocess.run([sys.executable, "model.py"], cwd=folder, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return [json.loads(line[1:]) for line in ended.stdout.splitlines() if line.startswith("=")]


def test_a_session(tmp_path):
    script = """
report(solve(sols=ALL))
report(solve(sols=2))
report(solve())
assert x.values[0] == list(values(x[0])) and x.values[1][1] is None and "<values>" in str(solution())
try:
    solve(options="--algorithm cdlc")
except Exception as error:
    print("=", json.dumps([type(error).__name__, str(error)]))
maximize(x[0] * [1, 3, 9])
report(solve(options="--timeout 60"))
report(solve(sols=ALL))
satisfy(Sum(x[0]) > 3)
report(solve())
"""
    every, two, one, refusal, best, improving, none = reports(tmp_path, script)
    assert every == ["SAT", "SAT", 6, None, ROWS]
    for report, count in (two, 2), (one, 1):
        assert report[:4] == ["SAT", "SAT", count, None]
        assert len([row for row in ROWS if row in report[4]]) == len(report[4]) == count
    assert refusal[0] == "UsageError"
    assert "cdlc" in refusal[1]
    assert (best[0], *best[3:]) == ("OPTIMUM", 21, ROWS[:1])
    assert improving[3] == 21
    assert len([row for row in ROWS if row in improving[4]]) == improving[2]
    assert none[:4] == ["UNSAT", "UNSAT", None, None]


@pytest.mark.skipif(shutil.which("java") is None, reason="needs Java")
def test_ace_lists_the_same(tmp_path):
    script = 'import os; os.chdir("..")\nreport(solve(solver=ACE, sols=ALL))'
    assert reports(tmp_path, script) == [["SAT", "SAT", 6, None, ROWS]]


def test_pycsp3s_own_reader_takes_our_list(tmp_path):
    script = """
from pycsp3.solvers.solver import SolverProcess

class Ours(SolverProcess):
    def parse_general_options(self, *_):
        return "--all --ignore-unused"

ours = Ours(name="portfolio", command=sys.executable + " -m portfolio solve", cp="")
print("=", json.dumps([ours.solve(compile(), "limit=no").name, ours.n_solutions, len(x[0][2].values)]))
"""
    assert reports(tmp_path, script) == [["SAT", 6, 6]]


@pytest.mark.parametrize(
    ("objective", "flags", "count"), [("", ["--all"], 3), ("<maximize>x</maximize>", ["--intermediate"], None)]
)
def test_check_takes_single_lines_without_unused_variables(tmp_path, objective, flags, count):
    path = tmp_path / "small.xml"
    path.write_text(
        f"<instance format='XCSP3' type='{'COP' if objective else 'CSP'}'><variables><var id='x'>0..3</var>"
        "<var id='idle'>0..9</var></variables><constraints><intension>ne(x,1)</intension></constraints>"
        f"{objective and f'<objectives>{objective}</objectives>'}</instance>"
    )
    printed = CliRunner().invoke(cli, ["solve", str(path), "--ignore-unused", "-q", *flags]).stdout
    assert "<list> x </list> <values> 3 </values> </instantiation>\n" in printed
    assert count is None or printed.endswith(f"d FOUND SOLUTIONS {count}\n")
    assert CliRunner().invoke(cli, ["check", str(path), "-"], input=printed).exit_code == 0
