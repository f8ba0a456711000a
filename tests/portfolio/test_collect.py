import contextlib
import gzip
import importlib.util
import itertools
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import pytest

import portfolio
from portfolio.collection.instances import find_instances
from portfolio.collection.isolation import ProcessorBudget, isolated
from portfolio.collection.journal import Journal
from portfolio.constraints import minimize, predicate
from portfolio.models import Model, Runs, RunsError

pytestmark = pytest.mark.filterwarnings("ignore::portfolio.InputWarning")
TWO = ["ct", "pw-ct"]


@pytest.fixture
def folder(tmp_path):
    for family, sizes in {"parity": (4, 5), "pigeonhole": (4, 5)}.items():
        (tmp_path / "set" / family).mkdir(parents=True)
        for size in sizes:
            problem = portfolio.generate(family, **{"length" if family == "parity" else "pigeons": size})
            portfolio.write(problem, tmp_path / "set" / family / f"{size}.xml")
    return tmp_path / "set"


def journal(runs):
    return [json.loads(line) for line in (runs / "journal.jsonl").read_text().split("\n")[:-1]]


def measured(runs):
    return Counter((each["case"], each["name"]) for each in journal(runs) if each.get("kind") == "run")


def test_the_runs_are_a_scenario_with_families_kept_together(folder, tmp_path):
    runs = portfolio.collect(folder, output=tmp_path / "runs", algorithms=TWO, jobs=2)
    assert runs.instances == ("set/parity/4.xml", "set/parity/5.xml", "set/pigeonhole/4.xml", "set/pigeonhole/5.xml")
    assert runs.solved.all()
    assert len(set(zip(runs.families, runs.folds.tolist(), strict=True))) == len(set(runs.folds.tolist())) == 2
    loaded = Runs.load(tmp_path / "runs")
    assert loaded.columns(["kappa"])[0, 0] == portfolio.measure(folder / "parity/4.xml")["kappa"]
    assert str(tmp_path) not in "".join(path.read_text() for path in (tmp_path / "runs").iterdir())


def test_adds_only_what_is_new_and_recognises_duplicates(folder, tmp_path):
    output = tmp_path / "runs"
    portfolio.collect(folder / "parity", output=output, algorithms=["ct"])
    (folder / "parity/packed.xml.gz").write_bytes(gzip.compress((folder / "parity/4.xml").read_bytes()))
    portfolio.write(portfolio.load(folder / "parity/5.xml"), folder / "parity/old.xml", "xcsp2")
    (folder / "parity/broken.xml").write_text("<instance")
    with pytest.warns(portfolio.InputWarning) as warned:
        runs = portfolio.collect(folder, output=output, algorithms=["pw-ct"])
    assert any("skipped set/parity/broken.xml" in str(each.message) for each in warned)
    assert (len(runs), runs.algorithms) == (4, ("ct", "pw-ct"))
    assert list(measured(output).values()) == [1] * 8
    with pytest.raises(RunsError, match=r"have cutoff 10\.0, not 3"):
        portfolio.collect(folder, output=output, timeout=3)


def test_resumes_after_a_kill(folder, tmp_path):
    output = tmp_path / "runs"
    portfolio.write(portfolio.generate("pigeonhole", pigeons=15), folder / "pigeonhole/4a.xml")
    command = [
        sys.executable,
        "-m",
        "portfolio",
        "collect",
        folder,
        "-o",
        output,
        "-t",
        "0.4",
        "-a",
        "ct",
        "-a",
        "pw-ct",
    ]
    with subprocess.Popen(command) as process:
        while not ((output / "journal.jsonl").exists() and measured(output)):
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    before = journal(output)
    with open(output / "journal.jsonl", "a") as file:
        file.write('{"kind":"run","na')
    runs = portfolio.collect(folder, output=output)
    assert journal(output)[: len(before)] == before
    assert list(measured(output).values()) == [1] * 10
    assert Counter(runs.status.ravel().tolist()) == {"ok": 8, "timeout": 2}


def test_a_journal_of_version_1_is_still_read(folder, tmp_path):
    output = tmp_path / "runs"
    output.mkdir()
    shutil.copy(Path(__file__).with_name("journal-1.jsonl"), output / "journal.jsonl")
    stored = [each["seconds"] for each in journal(output) if each.get("kind") == "run"]
    runs = portfolio.collect(folder / "parity", output=output)
    assert sorted(runs.subset(instances=["pigeonhole/4.xml"]).runtimes[0]) == sorted(stored)


def test_runs_that_go_on_elsewhere_name_both_processors(folder, tmp_path, monkeypatch):
    def collect_on(processor, family):
        monkeypatch.setattr("portfolio.collection.collecting._provenance", lambda: {"processor": processor})
        return portfolio.collect(folder / family, output=tmp_path / "runs", algorithms=TWO).provenance

    assert collect_on("old", "parity") == {"processor": "old"}
    assert collect_on("unused", "parity") == {"processor": "old"}
    with pytest.warns(portfolio.InputWarning, match="processor old is now new"):
        assert collect_on("new", "pigeonhole") == {"processor": "old and new"}
    assert collect_on("new", "pigeonhole") == {"processor": "old and new"}


def test_features_that_older_runs_have_no_column_for_are_named(folder, tmp_path):
    portfolio.collect(folder / "parity", output=tmp_path / "runs", algorithms=TWO)
    path = tmp_path / "runs/journal.jsonl"
    path.write_text(path.read_text().replace("gac_log_pace", "retired"))
    with pytest.warns(portfolio.InputWarning, match="paired_probe has changed .* to keep gac_log_pace, collect into"):
        portfolio.collect(folder / "pigeonhole", output=tmp_path / "runs")


def spin():
    while True:
        pass


@pytest.mark.parametrize(
    ("work", "status"),
    [
        (spin, "timeout"),
        (lambda: 1 / 0, "crash"),
        (lambda: os.kill(os.getpid(), signal.SIGUSR1), "crash"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "memout"),
        (lambda: portfolio.solvers.Budget(memory=1).count_whole_process().check(), "memout"),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_failure_is_a_record(work, status):
    assert isolated(work, 0.2)["status"] == status


def test_minimal_takes_clusters_as_its_cases(tmp_path):
    portfolio.write(portfolio.generate("planted-tree", satisfiable=True), tmp_path / "tree.xml")
    runs = portfolio.collect(tmp_path / "tree.xml", task="minimal", most_clusters=5)
    assert set(runs.algorithms) == {"pertuple", "allsol"}
    assert len(runs) == 5
    assert all("tree.xml#" in name for name in runs.instances)


def test_an_instance_that_is_too_large_to_decompose_is_still_measured(tmp_path):
    problem = portfolio.generate("model-b", variables=4000, values=4, constraints=16000, tightness=0.07)
    portfolio.write(problem, tmp_path / "wide.xml")
    with pytest.warns(portfolio.InputWarning, match="wide.xml is measured without clusters: the triangulation"):
        runs = portfolio.collect(tmp_path / "wide.xml", task="minimal", cases="both", timeout=0.1)
    assert [Path(name).name for name in runs.instances] == ["wide.xml"]


def printing(text):
    return f"{shlex.quote(sys.executable)} -c {shlex.quote(f'print({text!r})')} {{file}}"


def test_stops_when_two_algorithms_disagree(tmp_path):
    portfolio.write(portfolio.generate("parity", length=4, satisfiable=True), tmp_path / "a; b.xml")
    with pytest.raises(RunsError, match="ct answered SAT but liar answered UNSAT"):
        portfolio.collect(tmp_path, algorithms=["ct"], solvers={"liar": printing("s UNSATISFIABLE")})


def test_a_claim_without_a_solution_is_a_crash(folder):
    runs = portfolio.collect(folder / "parity/4.xml", algorithms=["ct"], solvers={"other": printing("s SATISFIABLE")})
    assert runs.status.tolist() == [["ok", "crash"]]


def test_a_library_is_measured_itself_and_not_the_search_that_stands_in_for_it(folder, tmp_path, monkeypatch):
    pytest.importorskip("ortools")
    assert portfolio.collect(folder / "parity/4.xml", algorithms=["ct", "cp-sat"]).status.tolist() == [["ok", "ok"]]
    (tmp_path / "ortools.py").write_text("")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    runs = portfolio.collect(folder / "parity/4.xml", algorithms=["ct", "cp-sat"])
    assert runs.status.tolist() == [["ok", "not_applicable"]]


def test_a_model_runs_a_command_only_when_it_is_given():
    model = Model(task="search", learner="tree", algorithms=("mine", "ct"), cutoff=1, typical_seconds=(1, 1))
    problem = portfolio.generate("pigeonhole", pigeons=10)
    assert portfolio.solve(problem, model=model).algorithm == "ct"
    result = portfolio.solve(problem, model=model, solvers={"mine": printing("s UNSATISFIABLE")})
    assert (result.status, result.algorithm) == ("UNSAT", "mine")


def test_ace_joins_as_a_command(folder):
    package = importlib.util.find_spec("pycsp3")
    if package is None or shutil.which("java") is None:
        pytest.skip("needs Java, and the ACE jar of the pycsp3 package")
    jar = next(Path(package.submodule_search_locations[0]).rglob("ACE*.jar"))
    paths = [folder / "parity/4.xml", folder / "satisfiable.xml"]
    portfolio.write(portfolio.generate("all-interval", size=6), paths[1])
    solvers = {"ace": f"java -jar {shlex.quote(str(jar))} {{file}}"}
    assert portfolio.collect(paths, algorithms=["ct"], solvers=solvers, timeout=60).solved.all()


def test_a_dask_cluster_survives_the_loss_of_a_worker(folder, tmp_path):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def progress(phase, done, total):
            if phase == "measuring" and done == 3:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(victims.pop(), signal.SIGKILL)

        address = cluster.scheduler_address
        runs = portfolio.collect(folder, output=tmp_path / "runs", algorithms=TWO, scheduler=address, progress=progress)
    assert not victims
    assert runs.solved.all()
    assert list(measured(tmp_path / "runs").values()) == [1] * 8


def test_optimisers_leave_their_progress_even_if_they_do_not_finish(tmp_path):
    for size in 4, 14:
        pigeons = {f"p{number}": range(size + 5) for number in range(size)}
        apart = [predicate(f"ne({first},{second})") for first, second in itertools.combinations(pigeons, 2)]
        goal = minimize(f"max({','.join(pigeons)})")
        portfolio.write(portfolio.Problem(pigeons, apart, objective=goal), tmp_path / f"{size}.xml")
    portfolio.write(portfolio.generate("parity", length=4), tmp_path / "plain.xml")
    with pytest.warns(portfolio.InputWarning, match="plain.xml: it has no objective"):
        portfolio.collect(tmp_path, task="optimise", algorithms=TWO, timeout=0.5, output=tmp_path / "runs")
    runs = Runs.load(tmp_path / "runs")
    assert runs.status.tolist() == [["timeout", "timeout"], ["ok", "ok"]]
    assert [[steps[-1][1] for steps in row] for row in runs.improvements] == [[13, 13], [3, 3]]
    assert (runs.losses[1] < runs.losses[0]).all()
    assert runs.on_network == tuple(TWO)


def test_a_solution_below_a_proved_optimum_stops_the_collection(tmp_path):
    with contextlib.closing(Journal(tmp_path, {})) as kept:
        kept.add({"kind": "file", "digest": "d", "name": "x.xml", "family": "x", "cases": [[-1, "case"]]})
        kept.add({"kind": "run", "case": "case", "name": "one", "answer": "OPTIMAL 5", "steps": [[0.1, 5]]})
        kept.add({"kind": "run", "case": "case", "name": "slow", "steps": [[0.1, 7]]})
        with pytest.raises(RunsError, match="one answered OPTIMAL 5 but other answered a solution of cost 4"):
            kept.add({"kind": "run", "case": "case", "name": "other", "steps": [[0.1, 4]]})


def test_a_journal_of_version_2_is_still_read(tmp_path):
    shutil.copy(Path(__file__).with_name("journal-2.jsonl"), tmp_path / "journal.jsonl")
    with contextlib.closing(Journal(tmp_path, {})) as kept:
        runs = kept.runs(kept.algorithms)
    assert (runs.algorithms, runs.on_network) == (("descend", "cp-sat"), ("descend",))
    assert [steps[-1][1] for steps in runs.improvements[0]] == [7, 7]


def test_a_limit_counts_the_processor_and_not_the_clock():
    budget = ProcessorBudget(0.2, None)
    time.sleep(0.25)
    assert budget.spent() is None
    while not budget.spent():
        pass
    assert budget.used() >= 0.2


def test_a_folder_of_sheets_is_one_instance():
    samples = Path(__file__).parents[2] / "data/samples"
    names = {each.name.removeprefix("samples/") for each in find_instances([samples])}
    assert names >= {"bicycle.uvl", "car", "car.xml"} and "car.xlsx" not in names
    assert [each.name for each in find_instances([samples / "car"])] == ["car"]
