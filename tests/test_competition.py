"""The competition benchmark: its sample, its clock, its score and its checker."""

import os
import random
import shutil

import examples
import pytest
from competition import sample
from competition.checker import Checker
from competition.journal import Journal
from competition.outcome import outcome
from competition.report import report
from competition.running import on_cores
from competition.scoring import disagreements, points
from competition.transcript import Transcript, transcribe


def test_the_sample_alternates_kinds_and_spreads_over_families():
    rows = [
        dict(file=f"{kind}/{family}/{n}", kind=kind, family=family, bench="yes" if n < 2 else "")
        for kind in sample.KINDS
        for family in "abc"
        for n in range(5)
    ]
    drawn = sample.draw(rows, 7, seed=1)
    assert [row["kind"] for row in drawn] == ["csp", "cop"] * 7
    assert [row["bench"] for row in drawn] == ["yes"] * 12 + [""] * 2
    assert {row["family"] for row in drawn[:6:2]} == set("abc")
    assert drawn == sample.draw(rows[::-1], 7, seed=1) != sample.draw(rows, 7, seed=2)


def said(*lines, errors="", seconds=10.5, exit_status=0):
    return Transcript(list(lines), errors, seconds, exit_status)


@pytest.mark.parametrize(
    ("kind", "transcript", "expected"),
    [
        ("cop", said((1, "o 9  0.02 ham=0"), (10.2, "o 7"), (10.3, "s OPTIMUM FOUND")), ("SAT", 9)),
        ("cop", said((1, "o -3"), (10.1, "s UNKNOWN")), ("SAT", -3)),
        ("cop", said((1, "v <instantiation cost='4'></instantiation>"), (1, "s OPTIMUM FOUND")), ("OPTIMAL", 4)),
        ("csp", said((1, "s OPTIMUM FOUND")), ("SAT", None)),
        ("csp", said((10.1, "s UNSATISFIABLE")), ("timeout", None)),
        ("csp", said((1, "s UNSUPPORTED"), seconds=1, exit_status=1), ("refused", None)),
        ("csp", said(errors="Traceback", seconds=1, exit_status=1), ("crashed", None)),
        ("csp", said(seconds=1, exit_status=-11), ("crashed", None)),
    ],
)
def test_only_what_came_in_time_counts(kind, transcript, expected):
    row = outcome(transcript, kind, 10)
    assert (row["status"], row["objective"]) == expected


def run(status, objective=None, sense="min", **more):
    row = dict(status=status, objective=objective, sense=sense, kind="cop", family="f", bound=None, improvements=[])
    return row | dict(known_status="", known_best="", trouble=None, silent=False) | more


def checked(objective, **more):
    return run("SAT", objective, check="accepted", checked_cost=objective, **more)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([run("OPTIMAL", 5), run("SAT", 5), run("SAT", 6), run("timeout")], [1, 0.5, 0, 0]),
        ([run("SAT", 5), run("SAT", 5), run("SAT", 6)], [1, 1, 0]),
        ([run("SAT", 5, "max"), run("SAT", 6, "max")], [0, 1]),
        ([run("UNSAT"), run("timeout")], [1, 0]),
        ([run("UNSAT"), run("OPTIMAL", 6), checked(5)], [0, 0, 1]),
        ([run("SAT", 5, bound=6), checked(5)], [0, 1]),
        ([run("SAT", 1, check="rejected", complaint="c_0"), run("SAT", 5)], [0, 1]),
        ([run("SAT", 1, check="accepted", checked_cost=9), run("SAT", 5)], [0, 1]),
    ],
)
def test_points(rows, expected):
    assert list(points(dict(enumerate(rows))).values()) == expected


def test_an_unchecked_word_disputes_a_proof_but_does_not_refute_it():
    found = disagreements({"auto": run("OPTIMAL", 6, known_status="SAT", known_best="5")})
    assert found == [("auto", False, "auto proves 6 optimal, but the index has an unchecked solution of 5")]


def test_the_report_has_the_peers_together_and_the_losses():
    instances = {
        "one": {"auto": run("SAT", 6), "ace": run("SAT", 5), "cosoco": run("timeout")},
        "two": {"auto": run("SAT", 5), "ace": run("timeout"), "cosoco": run("OPTIMAL", 5)},
    }
    text = report(instances, ["auto", "ace", "cosoco"], [["auto", "ace"]])
    for line in "| auto | 0.5 | 0 | 2 |", "| the peers together | 2 |", "auto + ace | 1.5 |", "| f | 2 | 1.5 | 0.5 |":
        assert line in text


def test_a_journal_resumes_after_a_cut_line(tmp_path):
    path = tmp_path / "rows.jsonl"
    path.write_text('{"instance": "a", "solver": "x", "status": "SAT"}\n{"instance": "b", "sol')
    Journal(path).add({"instance": "a", "solver": "x", "check": "accepted"})
    assert Journal(path).rows == {("a", "x"): dict(instance="a", solver="x", status="SAT", check="accepted")}


def test_a_solver_is_pinned_warned_and_then_killed():
    script = "trap 'echo warned' TERM; grep Cpus_allowed_list /proc/self/status; while :; do sleep 0.05; done"
    transcripts, cores = [], os.sched_getaffinity(0)
    on_cores([script], lambda each, _: transcripts.append(transcribe(["sh", "-c", each], 1, 1)), jobs=1)
    (_, allowed), (warned_at, warning) = transcripts[0].lines
    assert (allowed.split()[1], warning, transcripts[0].exit_status) == (str(max(cores)), "warned", -9)
    assert warned_at > 1
    assert os.sched_getaffinity(0) == cores


@pytest.mark.skipif(not shutil.which("java"), reason="needs Java")
def test_the_official_checker_gives_the_value_or_rejects(tmp_path):
    instance, solution = tmp_path / "shop.xml", tmp_path / "solution.xml"
    instance.write_text(examples.job_shop(random.Random(0), size=1))
    checker, found = Checker(), []
    try:
        for end in 50, 0:
            solution.write_text(f"<instantiation> <list> s[][] end </list> <values> 0 {end} </values> </instantiation>")
            found.append(checker.check(instance, solution))
    finally:
        checker.close()
    assert found[0] == {"check": "accepted", "checked_cost": 50}
    assert found[1]["check"] == "rejected"
