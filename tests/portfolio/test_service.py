"""What a long-lived host needs: limits that hold, results that travel, and inputs that survive."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import portfolio
from portfolio.api import CountStopped
from portfolio.cli import portfolio as cli
from portfolio.cli.json_output import Listing, print_object
from portfolio.cli.saving import save_within
from portfolio.solvers import Budget, Refuted, Stopped, write

CAR = Path(__file__).parents[2] / "data/samples/car.xml"
GROWTH = Path(__file__).parents[1] / "cases/growth"
WIDE = GROWTH / "width10000000.xml"


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.skipif(sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""), reason="limits addresses")
def test_the_host_outlives_a_trail_that_cannot_grow():
    script = f"""
import resource, portfolio
portfolio.minimal({str(CAR)!r})
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 2**27,) * 2)
result = portfolio.filter({str(GROWTH / "cycle99999999.xml")!r}, algorithm="ct")
print(result.status, result.stopped_by)
result = portfolio.minimal({str(GROWTH / "cycle99999999.xml")!r}, algorithm="pertuple")
print(result.status, result.stopped_by)
print(portfolio.solve({str(CAR)!r}, algorithm="ct").status)
"""
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split(
        "\n"
    )
    assert set(lines[:2]) <= {"UNKNOWN memory", "UNSAT None"}
    assert lines[2] == "SAT"


def test_wide_domains_are_printed_and_saved_by_intervals(tmp_path):
    result = run("filter", WIDE, "-a", "ct", "-o", tmp_path / "left.xml")
    assert "c 29,999,997 values" in result.stdout
    assert "d x[1]: 1..9999999\n" in result.stdout
    assert portfolio.load(tmp_path / "left.xml").domains[2].intervals == ((2, 10**7),)
    assert os.listdir(tmp_path) == ["left.xml"]


def test_json_gives_ranges_where_the_values_cannot_be_listed_in_time():
    result = run("filter", WIDE, "-a", "ct", "--json", "--timeout", 3)
    printed = json.loads(result.stdout)
    assert (result.exit_code, printed["stopped_by"], printed["domains"]) == (3, "time", None)
    assert printed["ranges"]["x[0]"] == [[0, 9999998]]


def test_ranges_and_json_hold_the_same_values_as_the_domains(tmp_path):
    domains = {"a": [*range(70_000), 70_005, *range(70_100, 70_300)], "b": ["red", 3, 4, "blue"], "c": range(200)}
    rules = [portfolio.constraints.predicate(text) for text in ("gt(a,c)", "ne(mod(c,64),63)", "ge(c,60)")]
    write(problem := portfolio.Problem(domains, rules), tmp_path / "in.xml")
    result = portfolio.filter(problem, algorithm="ct")
    assert result.ranges["a"] == [range(61, 70_000), range(70_005, 70_006), range(70_100, 70_300)]
    assert result.domains["c"] == [value for value in range(60, 200) if value % 64 != 63]
    assert set(result.domains["b"]) == set(domains["b"])
    assert json.loads(run("filter", tmp_path / "in.xml", "-a", "ct", "--json").stdout)["domains"] == result.domains


def test_a_listing_prints_as_a_list(capsys):
    listing = Listing()
    for item in {"x": 1}, {"x": "red"}:
        listing.append(item)
    print_object({"none": Listing(), "some": listing})
    assert json.loads(capsys.readouterr().out) == {"none": [], "some": [{"x": 1}, {"x": "red"}]}


def test_a_stopped_output_leaves_the_old_file_alone(tmp_path, capsys):
    def half(path):
        Path(path).write_text("half")
        raise Stopped("time")

    (target := tmp_path / "out.xml").write_text("old")
    assert save_within(Budget(), str(target), half) == 3
    assert "out.xml was not written" in capsys.readouterr().err
    assert (os.listdir(tmp_path), target.read_text()) == (["out.xml"], "old")
    assert run("convert", CAR, tmp_path / "new.xml", "--memory", "1M").exit_code == 3
    assert os.listdir(tmp_path) == ["out.xml"]


@pytest.mark.parametrize(
    ("task", "options"),
    [
        (portfolio.minimal, {}),
        (portfolio.filter, {"algorithm": "ct"}),
        (portfolio.filter, {"algorithm": "pc8"}),
        (portfolio.minimal, {"timeout": 1e-9}),
    ],
)
def test_networks_can_be_pickled(task, options, tmp_path):
    rules = [portfolio.constraints.predicate(text) for text in ("lt(a,b)", "lt(b,c)", "ne(a,1)")]
    chains = [portfolio.Problem(dict.fromkeys("abc", range(size)), rules) for size in (2, 6)]
    for problem in portfolio.load(CAR), *chains:
        result = task(problem, **options)
        copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
        assert copy.as_dict() == result.as_dict()
        assert copy.tables.keys() == result.tables.keys()
        assert all(table.equals(copy.tables[name]) for name, table in result.tables.items())
        result.save(tmp_path / "result.xml")
        copy.save(tmp_path / "copy.xml")
        assert (tmp_path / "copy.xml").read_text() == (tmp_path / "result.xml").read_text()


def test_a_pickled_problem_still_locates_its_constraints():
    problem = portfolio.Problem({"a": range(2), "b": range(2)}, [portfolio.constraints.predicate("lt(a,b)")])
    faults = problem.violations([1, 0])
    assert pickle.loads(pickle.dumps(problem)).violations([1, 0]) == faults == ["constraint #1 is violated"]


def test_other_results_and_every_public_exception_can_be_pickled():
    for result in portfolio.solve(CAR), portfolio.explain(CAR):
        assert pickle.loads(pickle.dumps(result)).as_dict() == result.as_dict()
    kinds = [getattr(portfolio, name) for name in ("InputError", "UnsupportedError", "UsageError", "Stopped")]
    for error in [CountStopped("time", 7), Refuted(), *(kind("why") for kind in kinds)]:
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize(
    "command",
    [
        "solve IN --report OUT",
        "solve CAR --model IN --report OUT",
        "solve CAR --plugin IN --report OUT",
        "solve CAR --solver mine=IN --report OUT",
        "minimal IN -o OUT",
        "filter IN -o OUT",
        "convert IN OUT",
        "convert IN -o OUT",
        "generate crossword --words IN -o OUT",
        "train FOLDER -o OUT",
        "evaluate FOLDER --report OUT",
        "evaluate CAR --model IN --report OUT",
    ],
)
def test_no_output_overwrites_an_input(command, link, tmp_path):
    (source := tmp_path / "journal.jsonl").write_text("# precious\n")
    if link:
        link(source, tmp_path / "link")
    names = {"IN": source, "OUT": tmp_path / "link" if link else source, "CAR": CAR, "FOLDER": tmp_path}
    result = run(*[names.get(word, word.replace("=IN", f"={source}")) for word in command.split()])
    assert (result.exit_code, source.read_text()) == (2, "# precious\n")
    assert "is an input" in result.stderr


def test_standard_input_is_an_input(tmp_path):
    shutil.copy(CAR, source := tmp_path / "car.xml")
    with source.open() as given:
        command = [sys.executable, "-m", "portfolio", "convert", "-", source]
        assert subprocess.run(command, stdin=given, capture_output=True, check=False).returncode == 2


def test_memory_counts_the_job_and_not_its_host():
    ballast = np.ones(2**27, dtype=np.uint8)
    portfolio.solve(CAR)
    assert portfolio.solve(CAR, memory=ballast.nbytes // 4).status == "SAT"
    budget = Budget(memory=2**25)
    grown = np.ones(2**26, dtype=np.uint8)
    assert budget.branch().spent() == "memory"
    assert Budget(memory=grown.nbytes).count_whole_process().spent() == "memory"


@pytest.mark.skipif(sys.platform != "linux", reason="needs page faults by thread")
def test_a_quiet_job_is_not_charged_for_its_neighbour():
    kept, go = [], threading.Event()
    neighbour = threading.Thread(target=lambda: go.wait() and kept.append(np.ones(2**27, dtype=np.uint8)))
    neighbour.start()
    budget = Budget(memory=2**26)
    go.set()
    neighbour.join()
    time.sleep(0.03)
    assert budget.spent() is None
