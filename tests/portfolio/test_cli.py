import json
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner

import portfolio
from portfolio.cli import portfolio as cli
from portfolio.solvers.drivers.clusters import tree

CAR = str(Path(__file__).parents[2] / "data/samples/car.xml")
COMMON = {"status", "complete", "algorithm", "nodes", "seconds"}


def run(*arguments, **options):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False, **options)


@pytest.fixture
def hard(tmp_path):
    portfolio.write(portfolio.generate("model-b", variables=80, values=30, tightness=0.25), tmp_path / "hard.xml")
    return tmp_path / "hard.xml"


def test_solve_speaks_the_competition_protocol_and_check_accepts_it():
    result = run("solve", CAR)
    assert {line[0] for line in result.stdout.splitlines()} == {"c", "s", "v"}
    assert "\ns SATISFIABLE\n" in result.stdout
    assert run("check", CAR, "-", input=result.stdout).exit_code == 0


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("solve", {"solution"}),
        ("count", {"count"}),
        ("minimal", {"domains", "tuples"}),
        ("filter", {"domains", "tuples"}),
    ],
)
def test_json_keys(command, keys):
    answer = json.loads(run(command, CAR, "--json").stdout)
    assert set(answer) >= COMMON | keys
    assert set(answer["seconds"]) == {"read", "features", "solve", "total"}
    assert (answer["status"], answer["complete"]) == ("UNKNOWN" if command == "filter" else "SAT", True)


def test_all_lists_as_many_as_count():
    listed = json.loads(run("solve", CAR, "--all", "--json").stdout)["solutions"]
    assert len({tuple(each.items()) for each in listed}) == json.loads(run("count", CAR, "--json").stdout)["count"]
    assert run("solve", CAR, "--all").stdout.count("<instantiation") == len(listed)


def test_a_count_of_thousands_of_digits():
    assert run("count", "-", "-q", input="p cnf 20000 1\n1 0\n").stdout.split()[-1] == str(2**19999)


def test_assumptions_that_disagree_allow_nothing():
    result = run("minimal", CAR, "--assume", "engine=petrol", "--assume", "engine=diesel", "-q")
    assert (result.exit_code, result.stdout) == (0, "s UNSATISFIABLE\n")


@pytest.mark.parametrize(
    ("arguments", "text", "status", "message"),
    [
        (["solve", "missing.xml"], None, 1, "missing.xml"),
        (["solve", "-"], "<instance format='XCSP3' type='CSP'>\n<variables>", 1, ":2"),
        (["solve", CAR, "--model", CAR], None, 1, "car.xml"),
        (["solve", CAR, "-a", "ctt"], None, 2, "did you mean 'ct'"),
        (["solve", CAR, "--assume", "engine"], None, 2, "NAME=VALUE"),
        (["minimal", CAR, "-o", "nowhere/out.xml"], None, 2, "no folder"),
        (["slove"], None, 2, "Did you mean 'solve'"),
    ],
)
def test_errors(arguments, text, status, message):
    result = run(*arguments, input=text)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


@pytest.mark.parametrize("command", [["count"], ["minimal"], ["filter"], ["solve", "--all"]])
def test_an_objective_is_unsupported_unless_ignored(command):
    text = """<instance format="XCSP3" type="COP"><variables><var id="x">0 1</var></variables>
        <objectives><minimize>x</minimize></objectives></instance>"""
    refused = run(*command, "-", input=text)
    assert (refused.exit_code, refused.stdout.splitlines()[-1]) == (1, "s UNSUPPORTED")
    assert run(*command, "-", "--ignore-objective", input=text).exit_code == 0


@pytest.mark.parametrize("command", ["solve", "count", "minimal"])
def test_a_time_limit_prints_what_is_known(hard, command):
    result = run(command, hard, "--timeout", 0.5, "--json", "-a", "ct")
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["status"], answer["complete"]) == (3, "UNKNOWN", False)


def test_a_memory_limit_stops_the_run(hard):
    result = run("solve", hard, "--memory", "1M", "--json")
    assert (result.exit_code, json.loads(result.stdout)["stopped_by"]) == (3, "memory")


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 3)])
@pytest.mark.parametrize("blocked", [False, True])
def test_signals(hard, number, status, blocked):
    """Blocked on its input, the command polls nothing, and the watcher has to speak."""
    announce = "import signal, os; real = signal.set_wakeup_fd; "
    announce += "signal.set_wakeup_fd = lambda fd: (real(fd), os.write(2, b'.'))[0]; import portfolio.__main__"
    arguments = [sys.executable, "-c", announce, "solve", "-" if blocked else hard]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stderr.read(1)
        process.send_signal(number)
        assert process.stdout.read().endswith(b"s UNKNOWN\n")
        assert process.wait() == status


def test_solving_imports_no_heavy_library(hard):
    code = f"""
import sys, portfolio
from portfolio.cli import solve
portfolio.solve({CAR!r}); portfolio.solve({str(hard)!r}, timeout=1)
print([name for name in ("sklearn", "pandas", "matplotlib", "scipy", "rich") if name in sys.modules])"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_features_go_on_past_a_bad_file():
    result = run("features", CAR, "missing.xml", CAR, "--json")
    assert result.exit_code == 1
    assert [(row["file_number"], row["variables"]) for row in json.loads(result.stdout)] == [(0, 9), (2, 9)]
    assert run("features", CAR, "--csv").stdout.startswith("file,kappa,")
    assert "kappa" in run("features", CAR).stdout


def test_explain_leaves_out_clusters_that_cost_too_much_unless_they_are_asked_for(monkeypatch):
    monkeypatch.setattr(tree, "cluster_tree", partial(tree.cluster_tree, max_work=1))
    result = run("explain", CAR, "--task", "minimal", "--json")
    assert result.stderr.startswith("warning: the clusters are left out: ")
    assert json.loads(result.stdout).items() >= {"choice": "pertuple", "clusters": []}.items()
    with pytest.raises(portfolio.UnsupportedError, match="needs more than"):
        portfolio.explain(CAR, clusters=True)


def test_explain_covers_each_cluster_that_has_features():
    clusters = json.loads(run("features", CAR, "--clusters", "--json").stdout)
    explained = json.loads(run("explain", CAR, "--task", "minimal", "--json").stdout)
    assert len(clusters) > 1
    assert [each["cluster"] for each in explained["clusters"]] == [each["cluster"] for each in clusters]
    assert {each["choice"] for each in explained["clusters"]} == {"semijoins"}
    assert "choice: " in run("explain", CAR).stdout
