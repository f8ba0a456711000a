"""`portfolio minizinc`, alone and under MiniZinc. Gecode, on MiniZinc's own decompositions, judges the library."""

import json
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import portfolio
from portfolio.cli import portfolio as cli
from portfolio.minizinc.registration import LIBRARY
from portfolio.solvers import flatzinc_solution, load

SEEDS = int(os.environ.get("MINIZINC_SEEDS", "1"))
JOBS = Path(__file__).parents[2] / "data/samples/jobs.mzn"
needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="MiniZinc with Gecode is not installed")


@pytest.fixture
def answer(tmp_path):
    def run(text, *flags):
        (tmp_path / "model.fzn").write_text(text)
        ended = CliRunner().invoke(cli, ["minizinc", *flags, str(tmp_path / "model.fzn")], catch_exceptions=False)
        assert ended.exit_code == 0, ended.stderr
        return ended.stdout

    return run


@pytest.fixture
def minizinc(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a cache"))
    monkeypatch.setenv("MZN_SOLVER_PATH", CliRunner().invoke(cli, ["minizinc", "--path"]).stdout.strip())

    def run(*arguments, status=0):
        ended = subprocess.run(["minizinc", *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == status, ended.stderr
        return ended.stderr if status else ended.stdout

    return run


ONE = "var 1..3: x :: output_var; var bool: hidden; constraint int_le_imp(x, 2, hidden);"
DOWN = ":: int_search([x], input_order, indomain_max, complete)"


def solutions(*values):
    return "".join(f"x = {value};\n----------\n" for value in values)


def test_the_flags_say_how_many_solutions(answer):
    assert answer(f"{ONE} solve satisfy;").endswith(";\n----------\n")
    assert answer(f"{ONE} solve {DOWN} satisfy;", "-a") == solutions(3, 2, 1) + "==========\n"
    assert answer(f"{ONE} solve {DOWN} satisfy;", "-n", "2") == solutions(3, 2)
    assert answer(f"{ONE} solve {DOWN} satisfy;", "-n", "4", "-f") == solutions(1, 2, 3) + "==========\n"
    for flags in (), ("-a",):
        assert answer(f"{ONE} constraint int_lt(3, x); solve satisfy;", *flags) == "=====UNSATISFIABLE=====\n"


def test_better_solutions_are_printed_only_if_asked_for(answer):
    model, arm = f"{ONE} solve {DOWN} minimize x;", ("--algorithm", "annotated")
    assert answer(model, *arm) == answer(model, "-p", "2", "-r", str(-(2**63))) == solutions(1) + "==========\n"
    for flag in "-a", "-i":
        text = answer(model, flag, *arm)
        assert text.startswith(solutions(3)) and text.endswith(solutions(1) + "==========\n")
    statistics = answer(model, "-s").split("==========\n")[1].splitlines()
    assert statistics[0] == "%%%mzn-stat: objective=1" and statistics[-1] == "%%%mzn-stat-end"


def test_a_time_limit_is_no_failure(answer):
    holes = [f"var 1..29: p{n};" for n in range(30)]
    holes += [f"constraint int_ne(p{a}, p{b});" for a in range(30) for b in range(a)]
    assert answer("".join(holes) + "solve satisfy;", "-t", "1", "--algorithm", "ct") == "=====UNKNOWN=====\n"


def test_integers_without_bounds(answer):
    roots = "var int: x :: output_var; constraint int_times(x, x, 49); solve satisfy;"
    assert answer(roots, "-a") in (solutions(-7, 7) + "==========\n", solutions(7, -7) + "==========\n")
    assert answer("var int: x :: output_var; solve maximize x;") == solutions(2**31 - 1)


def test_install_registers_this_interpreter(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert CliRunner().invoke(cli, ["minizinc", "--install"]).exit_code == 0
    solver = json.loads((tmp_path / ".minizinc/solvers/portfolio.msc").read_text())
    assert (Path(solver["mznlib"]) / "redefinitions.mzn").exists()
    assert os.access(solver["executable"], os.X_OK) and sys.executable in Path(solver["executable"]).read_text()
    assert CliRunner().invoke(cli, ["minizinc"]).exit_code == 2


@needs_minizinc
def test_minizinc_runs_the_sample_and_hears_of_floats(minizinc, tmp_path):
    (tmp_path / "portfolio.py").write_text("raise SystemExit('not the solver')")
    assert minizinc("--solver", "portfolio", "-t", "60000", JOBS).endswith("finish = 11;\n----------\n==========\n")
    (tmp_path / "real.mzn").write_text("var 0.0..2.0: speed; solve maximize speed;")
    assert "the variable 'speed' is a float" in minizinc("--solver", "portfolio", "real.mzn", status=1)


@needs_minizinc
def test_sets_become_booleans(minizinc, tmp_path):
    (tmp_path / "sets.mzn").write_text("var set of 1..3: s; constraint card(s) = 2 /\\ 1 in s; solve satisfy;")
    lines = minizinc("--solver", "portfolio", "-a", "sets.mzn").splitlines()
    assert sorted(line for line in lines if "s" in line) == ["s = 1..2;", "s = {1,3};"]


# x and y have three integers each, p and q three Booleans, and n, m and w are integers. `$` is a first index.
AUTOMATON = "[| 2, 1 | 0, 3 | 3, 1 |]"
GLOBALS = [
    "all_different([x[1] + 1, x[2], x[3] - 1, n, 2])",
    "alldifferent_except_0(x ++ [n, 0])",
    "alldifferent_except(x ++ [n], {-1, 2})",
    *[f"count_{name}(x ++ [1], m, n)" for name in ("eq", "neq", "leq", "lt", "geq", "gt")],
    "count(x, 1) >= 2",
    "among(n, x ++ [2], {0, 2, 3})",
    "nvalue(n, x ++ [1])",
    "global_cardinality(x ++ [1], [2, 1], [n, m])",
    "global_cardinality_closed(x, [2, 1], [n, m])",
    "global_cardinality(x ++ [n], [0, 1, 2], [0, 1, -1], [1, 9, 2])",
    "table([x[1], 1, x[2], x[1]], [| 1, 1, 2, 1 | 0, 1, 1, 0 | 2, 0, 2, 2 | 1, 1, 1, 2 | 2, 1, 0, 2 |])",
    "table(p, [| true, false, true | false, false, true |])",
    *[f"lex_{name}({pair})" for name in ("less", "lesseq") for pair in ("x, y", "x, [n, m]", "[n, m], x", "p, q")],
    "value_precede(2, 1, x ++ [n])",
    "value_precede(1, 1, x)",
    "value_precede_chain([2, 0, 1], x ++ [n])",
    "cumulative(x, [abs(n), 2, 0], [2, abs(m), 3], y[1] + 1)",
    "disjunctive(x, [n, 2, m])",
    "disjunctive_strict(x, [n, 2, 0])",
    "diffn(x, y, [abs(n), 2, 1], [1, 0, 2])",
    "diffn_nonstrict(x, y, [abs(n), 2, 1], [1, 0, 2])",
    "bin_packing(3, x ++ [n], [2, 1, 0, 3])",
    "bin_packing_capa(array1d($..$ + 1, [3, 2]), x, [2, 1, 1])",
    "bin_packing_load(array1d($..$ + 1, [n, m]), x, [2, 1, 0])",
    "circuit(array1d($..$ + 2, x))",
    "circuit(array1d(0..3, x ++ [w]))",
    "subcircuit(array1d($..$ + 2, x))",
    "subcircuit(array1d(0..3, x ++ [w]))",
    "subcircuit(array1d($..$, [n + w - 2]))",
    "inverse(array1d($..$ + 2, x), array1d(0..2, y))",
    *[f"n = arg_{end}(array1d($..$ + 2, {items}))" for end in ("max", "min") for items in "xp"],
    f"regular(x ++ [n], 3, 2, {AUTOMATON}, 1, {{1, 3}})",
    f"regular(x ++ [n], 3, 0..1, array2d(1..3, 0..1, {AUTOMATON}), 2, {{3}})",
    "regular_nfa(x ++ [n], 2, 2, [| {1, 2}, {1} | {}, {2} |], 1, {2})",
    "mdd([n, m], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{0, 2}, {1}, 1..2, {0}], [2, 3, 0, 0])",
    "mdd_nondet([n, m], 3, [1, 2, 2], 4, [1, 1, 2, 3], [0..1, 1..2, 1..2, {0}], [2, 3, 0, 0])",
    "array2d($..$ + 1, 0..1, [1, 2, 0, 1])[n, m] = x[1]",
    "array2d($..$ + 1, 0..1, x ++ [1])[n, m] = w",
    "max(x) - min([n, m, 1]) = (w - 2) div (n - 1) + (w - 2) mod m",
]
NOT_REIFIED = ("circuit", "regular", "mdd", "table(p", "value_precede")
"""MiniZinc has no decomposition of these under a Boolean."""


def model_of(call, draw):
    lines = ['include "globals.mzn";']
    for name in sorted(set(re.findall(r"\b[xypqnmwb]\b", call))):
        values = "bool" if name in "pqb" else "0..3" if name in "xw" else draw.choice(["-1..2", "0..2", "0..3"])
        lines.append(f"{'array [1..3] of ' * (name in 'xypq')}var {values}: {name};")
    return "\n".join([*lines, f"constraint {call.replace('$', str(draw.randint(0, 1)))};", "solve satisfy;"])


def as_set(texts):
    return {frozenset(text.replace(" ", "").split()) for text in texts}


@needs_minizinc
@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("call", GLOBALS)
def test_a_global_has_the_solutions_of_its_decomposition(call, seed, minizinc, tmp_path):
    """Further seeds put it under a Boolean."""
    if seed and not any(name in call for name in NOT_REIFIED):
        call = [f"b <-> ({call})", f"b -> ({call})", call][(seed - 1) % 3]
    (tmp_path / "model.mzn").write_text(model_of(call, random.Random(f"{call} {seed}")))
    minizinc("--solver", "portfolio", "-c", "model.mzn", "--no-output-ozn")
    problem = load(tmp_path / "model.fzn")
    ours = [flatzinc_solution(problem, list(each.values())) for each in portfolio.solutions(problem, algorithm="ct")]
    minizinc("--solver", "gecode", "-G", "std", "-c", "model.mzn", "--no-output-ozn")
    theirs = subprocess.run(["fzn-gecode", "-a", "model.fzn"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert as_set(ours) == as_set(theirs.stdout.split("----------")[:-1]) != set()
    if not seed:
        assert portfolio.solve(problem, algorithm="cp-sat").status == "SAT"


def test_the_library_declares_just_what_the_reader_takes():
    from portfolio.solvers.formats.flatzinc.globals import GLOBALS

    text = "".join(path.read_text() for path in LIBRARY.glob("*.mzn"))
    assert set(re.findall(r"predicate ((?:fzn|portfolio)_\w+)\([^)]*\);", text)) == set(GLOBALS)
