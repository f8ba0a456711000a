"""Propagators, orders and feature groups in plain Python."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import traceback
from pathlib import Path
from typing import Annotated, Literal

import pytest

import portfolio
from portfolio import extensions, features
from portfolio.solvers import algorithms, plugins, resolve
from portfolio.solvers.catalogue import registry
from portfolio.solvers.search import options

ROOT = Path(__file__).parents[2]
CAR = ROOT / "data/samples/car.xml"
MANUAL = (ROOT / "docs/extending.md").read_text()
EXAMPLE = re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1]
DEFINITIONS = EXAMPLE.partition('if __name__ == "__main__"')[0]


@pytest.fixture(autouse=True)
def forgetting():
    algorithms()
    tables = [registry._algorithms, options.VARIABLE_ORDERS, features.GROUPS, extensions._origins]
    before = [dict(table) for table in tables]
    yield
    for table, content in zip(tables, before, strict=True):
        table.clear()
        table.update(content)


@pytest.fixture
def example(tmp_path):
    (tmp_path / "mine.py").write_text(EXAMPLE)
    plugins.load(str(tmp_path / "mine.py"))


def run(folder, *words, **environment):
    program = [sys.executable, "-m", "portfolio"] if words[0] == "portfolio" else [sys.executable]
    return subprocess.run(
        [*program, *map(str, words[1:])], cwd=folder, capture_output=True, text=True, env=os.environ | environment
    )


def test_the_manual_runs_as_written(tmp_path):
    (tmp_path / "mine.py").write_text(EXAMPLE)
    (tmp_path / "data/samples").mkdir(parents=True)
    shutil.copy(CAR, tmp_path / "data/samples")
    commands = re.search(r"```sh\n(.*?)```", MANUAL, re.DOTALL)[1].splitlines()
    done = [run(tmp_path, *shlex.split(command)) for command in commands]
    assert [(each.returncode, "crashed" in each.stderr) for each in done] == [(0, False)] * 5, done
    assert "s SATISFIABLE" in done[1].stdout
    assert str(portfolio.count(CAR)) in done[2].stdout.split()
    assert "wide.cells" in done[3].stdout
    assert "wide.cells" in portfolio.Runs.load(tmp_path / "runs").feature_names


@pytest.mark.parametrize("spec", ["clusters(semijoin)", "btd(semijoin)", "search(btd, order=busiest)"])
def test_works_inside_drivers(example, spec):
    portfolio.check_conformance(spec, "gac..fpwc", seeds=12)


def test_reaches_what_the_compiled_algorithm_does(example):
    assert portfolio.filter(CAR, algorithm="semijoin").tuples == portfolio.filter(CAR, algorithm="pwc").tuples
    assert portfolio.filter(CAR, algorithm="semijoin(3)").tuples == portfolio.filter(CAR, algorithm="ct").tuples
    assert portfolio.minimal(CAR, algorithm="semijoin").domains == portfolio.minimal(CAR).domains


def test_reversible_state_can_replace_gac():
    @portfolio.propagator("tabular")
    class Tabular(portfolio.Propagator):
        replaces_gac = True

        def setup(self):
            self.rows = {table: self.reversible(None) for table in self.tables}

        def propagate(self, variables, constraints):
            for table in constraints:
                scope, cell = self.scopes[table], self.rows[table]
                rows = self.tuples(table) if cell.value is None else cell.value
                cell.value = [row for row in rows if all(map(list.__contains__, map(self.domain, scope), row))]
                for place, variable in enumerate(scope):
                    for value in set(self.domain(variable)) - {row[place] for row in cell.value}:
                        self.remove(variable, value, blame=table)

    portfolio.check_conformance("tabular", "gac", seeds=15)


def test_conformance_finds_faults():
    @portfolio.propagator("greedy")
    class Greedy(portfolio.Propagator):
        def propagate(self, variables, constraints):
            for variable in variables:
                if self.size(variable) > 2:
                    self.remove(variable, self.domain(variable)[0])

    @portfolio.propagator("idle")
    class Idle(portfolio.Propagator):
        replaces_gac = True

        def propagate(self, variables, constraints):
            pass

    with pytest.raises(AssertionError, match="loses a solution") as caught:
        portfolio.check_conformance("greedy")
    assert isinstance(caught.value.problem, portfolio.Problem)
    with pytest.raises(AssertionError, match="brute force"):
        portfolio.check_conformance("idle")
    with pytest.raises(AssertionError, match="weaker than fpwc"):
        portfolio.check_conformance("ct", "fpwc")
    with pytest.raises(AssertionError, match="stronger than gac"):
        portfolio.check_conformance("pwc", "gac")


@pytest.mark.parametrize("spec", ["broken", "clusters(broken)", "btd(broken)", "search(order=broken)"])
@pytest.mark.parametrize("task", [portfolio.solve, portfolio.count, portfolio.minimal])
def test_an_exception_keeps_its_traceback(spec, task):
    def faulty_line():
        raise KeyError("mine")

    @portfolio.propagator("broken")
    class Broken(portfolio.Propagator):
        def propagate(self, variables, constraints):
            faulty_line()

    portfolio.variable_order("broken")(lambda view, candidates: faulty_line())
    with pytest.raises(KeyError) as caught:
        task(CAR, algorithm=spec)
    assert "faulty_line" in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize(
    ("misuse", "error"),
    [
        (lambda view: view.domain(-1), IndexError),
        (lambda view: view.tuples(10**6), IndexError),
        (lambda view: view.weight(-1), IndexError),
        (lambda view: view.fail(10**6), IndexError),
        (lambda view: view.delete(0, (1,)), ValueError),
        (lambda view: view.remove(0, "van"), TypeError),
    ],
)
def test_misuse_raises(misuse, error):
    portfolio.propagator("misuse")(type("Misuse", (portfolio.Propagator,), {"propagate": lambda me, *_: misuse(me)}))
    with pytest.raises(error):
        portfolio.solve(CAR, algorithm="misuse")


@pytest.mark.parametrize("choice", [None, -1, 0, 10**30])
def test_an_order_must_choose_a_candidate(choice):
    portfolio.variable_order("stubborn")(lambda view, candidates: choice)
    with pytest.raises(ValueError, match="not among the candidates"):
        portfolio.solve(CAR, algorithm="ct", order="stubborn")


def test_the_time_limit_ends_a_loop_that_reads_the_state():
    @portfolio.propagator("endless")
    class Endless(portfolio.Propagator):
        def propagate(self, variables, constraints):
            while True:
                self.domain(0)

    assert portfolio.solve(CAR, algorithm="endless", timeout=0.1).stopped_by == "time"


def test_options_and_names():
    @portfolio.propagator("tuned")
    class Tuned(portfolio.Propagator):
        def setup(self, rate: Annotated[float, "how fast"] = 1, mode: Literal["a", "b"] = "a", cap: int | None = None):
            pass

    assert resolve("tuned(-0.5, cap=3)")[1] == {"rate": -0.5, "mode": "a", "cap": 3}
    with pytest.raises(portfolio.UsageError, match="one of a, b"):
        resolve("tuned(mode=c)")
    portfolio.propagator("tuned")(Tuned)
    for decorator, name in (
        (portfolio.propagator, "ct"),
        (portfolio.variable_order, "dom"),
        (portfolio.feature_group, "sizes"),
    ):
        with pytest.raises(portfolio.UsageError, match="already"):
            decorator(name)(Tuned)
    with pytest.raises(portfolio.UsageError, match="needs a name"):
        portfolio.propagator(Tuned)
    with pytest.raises(portfolio.UsageError, match="neither a file"):
        plugins.load("no/such.py")


def test_a_script_collects_trains_and_solves(tmp_path):
    script = """
@portfolio.propagator("broken")
class Broken(portfolio.Propagator):
    def propagate(self, variables, constraints):
        return 1 / 0

if __name__ == "__main__":
    specs = ["search(semijoin, order=busiest)", "broken"]
    runs = portfolio.collect("cases", algorithms=specs, timeout=5)
    model = portfolio.train(runs, learner="tree", groups=("wide",))
    print(model.single_best, portfolio.solve("cases/3.xml", model=model).status, "wide.cells" in runs.feature_names)
"""
    (tmp_path / "cases").mkdir()
    for size in range(3, 13):
        problem = portfolio.Problem(dict.fromkeys("ab", range(size)), [portfolio.constraints.predicate("ne(a,b)")])
        portfolio.write(problem, tmp_path / f"cases/{size}.xml")
    (tmp_path / "script.py").write_text(DEFINITIONS + script)
    done = run(tmp_path, "python", "script.py")
    assert done.stdout == "search(semijoin, order=busiest) SAT True\n", done.stderr
    assert "return 1 / 0" in done.stderr


def test_a_script_without_a_guard_is_told_so(tmp_path):
    (tmp_path / "script.py").write_text(f"{DEFINITIONS}portfolio.collect({str(CAR)!r}, algorithms=['semijoin'])")
    done = run(tmp_path, "python", "script.py")
    assert done.returncode == 1
    assert "call it under `if __name__" in done.stderr


def test_an_entry_point_is_loaded_only_when_a_name_is_missing(tmp_path):
    (tmp_path / "packaged.py").write_text(DEFINITIONS + "import sys; print('loaded', file=sys.stderr)")
    (tmp_path / "packaged-1.dist-info").mkdir()
    (tmp_path / "packaged-1.dist-info/METADATA").write_text("Name: packaged\nVersion: 1\n")
    (tmp_path / "packaged-1.dist-info/entry_points.txt").write_text("[portfolio.plugins]\nmine = packaged\n")
    assert run(tmp_path, "portfolio", "solve", CAR).stderr == ""
    for words in ["-a", "semijoin"], ["--order", "busiest"]:
        done = run(tmp_path, "portfolio", "solve", CAR, "--json", *words)
        assert (done.stderr, json.loads(done.stdout)["status"]) == ("loaded\n", "SAT")


def test_the_command_line_shows_any_traceback(tmp_path):
    (tmp_path / "bad.py").write_text("import portfolio\nportfolio.variable_order('x')(lambda *_: open('absent'))")
    done = run(tmp_path, "portfolio", "solve", CAR, "--plugin", "bad", "--order", "x")
    assert done.returncode == 1
    assert 'bad.py", line 2' in done.stderr
