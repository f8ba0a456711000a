"""Child processes: they pause, they answer through the solver interface, and none outlives its host."""

import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
import toy_library

from portfolio.external import ExternalSolver
from portfolio.solvers import (
    Budget,
    Child,
    Domain,
    Found,
    Literal,
    Objective,
    Paused,
    Problem,
    Refuted,
    Stopped,
    UnsupportedError,
    UsageError,
)
from portfolio.solvers.conformance import stated
from portfolio.solvers.libraries.solver import LibrarySolver
from portfolio.solvers.problem.expression import Variable

linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

# The last grandchild leaves the session, and the one before it loses its parent.
FAMILY = "echo $$; sleep 60 & echo $!; (sleep 60 & echo $!); setsid sleep 60 & echo $!; wait"
HOST = """
import os, signal, sys, time
from portfolio.solvers import Child
signal.signal(signal.SIGHUP, signal.SIG_DFL)  # The tests may run under nohup.
child = Child()
child.start(["sh", "-c", sys.argv[1]])
while len(child.output.read_text().split()) < 4:
    time.sleep(0.01)
if sys.argv[2] == "paused":
    child.pause()
if not os.fork():
    sys.stdin.read()
    os._exit(0)
print(child.folder, *child.output.read_text().split(), flush=True)
time.sleep(60 * (sys.argv[2] != "exit"))
"""
TINY = Problem({"x": range(3)})


def state(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "Z"


def eventually(holds):
    deadline = time.monotonic() + 20
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@linux
@pytest.mark.parametrize(("mode", "number"), [("running", signal.SIGHUP), ("paused", signal.SIGKILL), ("exit", 0)])
def test_nothing_outlives_the_host_even_if_a_fork_of_it_lives_on(mode, number):
    words = [sys.executable, "-c", HOST, FAMILY, mode]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as host:
        folder, *family = host.stdout.readline().split()
        assert len(family) == 4
        host.send_signal(number)
        eventually(lambda: {state(each) for each in family} == {"Z"} and not os.path.exists(folder))


@linux
def test_a_spent_slice_pauses_the_whole_family_and_dropping_it_ends_it():
    child, budget = Child(), Budget()
    child.start(["sh", "-c", FAMILY])
    output, folder = child.output, child.folder
    eventually(lambda: len(output.read_text().split()) == 4)
    family = output.read_text().split()
    with budget.slice(0.01):
        child.wait(budget)
    eventually(lambda: {state(each) for each in family} == {"T"})
    child.resume()
    eventually(lambda: {state(each) for each in family} == {"S"})
    with pytest.raises(Stopped, match="memory"):
        child.wait(Budget(20, memory=1))
    del child
    eventually(lambda: {state(each) for each in family} == {"Z"} and not folder.exists())


def test_words_reach_the_program_as_they_are():
    with closing(Child()) as child:
        child.start(["printf", "%s|", "$HOME", "a b", "*", "`id`"])
        assert child.wait(Budget(20)) == 0
        assert child.output.read_text() == "$HOME|a b|*|`id`|"


class Toy(LibrarySolver):
    name, package, backend = "toy", "toy-kit", "toy_library:Enumerator"


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(toy_library.__file__).parent), prepend=os.pathsep)
    monkeypatch.setattr(stated, "build_stated_solver", lambda _, *arguments: Toy(*arguments))


def test_a_library_conforms(toy):
    for seed in range(8):
        stated.check_stated("toy", seed)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("decline", "toy declines the problem: it is too dull"),
        ("missing", "no_such_library.*pip install toy-kit"),
        ("crash", "toy was ended by signal 9"),
        pytest.param("grow", "toy passed the memory limit", marks=linux),
    ],
)
def test_a_fault_loses_the_arm_and_not_the_budget(toy, monkeypatch, fault, cause):
    budget = Budget(30, memory=2**27)
    monkeypatch.setattr(budget, "spent", lambda: budget.reason)
    solver = Toy(TINY, budget, fault=fault)
    for _ in range(2):
        with pytest.raises(UnsupportedError, match=cause):
            solver.ask()
    assert budget.reason is None


def test_a_library_pauses_for_any_reason_and_refuses_to_count(toy):
    with closing(Toy(TINY, Budget(0.05), fault="idle")) as solver:
        assert solver.ask() == solver.ask() == Paused("time")
        with pytest.raises(UsageError, match="cannot count"):
            solver.count()


def command(status, value):
    lines = f"s {status}\nv <instantiation><list>x</list><values>{value}</values></instantiation>\n"
    problem = Problem({"x": range(1, 4)}, objective=Objective((Variable(0),), (2,)))
    words = shlex.join(["sh", "-c", 'printf %s "$1"', "{file}", lines])
    return closing(ExternalSolver("mine", words, problem, Budget(20)))


def test_a_command_proves_an_optimum():
    with command("OPTIMUM FOUND", 1) as solver:
        assert (solver.ask(), solver.least_cost) == (Found([1]), 2)
        solver.tighten(2)
        assert isinstance(solver.ask(), Refuted)


def test_a_command_without_a_proof_refutes_nothing():
    with command("SATISFIABLE", 2) as solver:
        assert (solver.ask(), solver.least_cost) == (Found([2]), None)
        solver.tighten(4)
        with pytest.raises(UnsupportedError, match="without a better solution"):
            solver.ask()
        with pytest.raises(UnsupportedError, match="x is not as assumed"):
            solver.ask([Literal(0, Domain.of([1, 3]))])
        impossible = Literal(0, Domain.of([7]))
        assert solver.ask([impossible]).core == (impossible,)
