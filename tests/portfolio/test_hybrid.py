"""Who gets a turn under `auto`."""

from itertools import cycle, islice
from types import SimpleNamespace

import portfolio
from portfolio.hybrid import IMPORT_SECONDS, _worth_starting


def test_the_second_probe_answers_before_any_feature_is_computed():
    result = portfolio.solve(portfolio.generate("parity", length=30))
    assert (result.status, result.algorithm, result.seconds["features"]) == ("UNSAT", "cdcl", 0)


def test_a_given_model_runs_no_probe_that_it_does_not_read():
    result = portfolio.solve(portfolio.generate("parity", length=15), model="gac-pwc")
    assert result.status == "UNSAT"
    assert result.algorithm in ("ct", "pw-ct")


def test_an_answer_that_the_paired_probe_finds_is_kept():
    problem = portfolio.generate("knapsack", items=40, capacity=50, margin=0)
    result = portfolio.solve(problem, model="gac-pwc")
    assert (result.status, result.algorithm) == ("SAT", "pw-ct")
    assert result.notes == ["the paired probe's run of pw-ct was enough"]
    refuted = portfolio.solve(portfolio.generate("knapsack", items=40, capacity=50, margin=1), model="gac-pwc")
    assert (refuted.status, refuted.notes) == ("UNSAT", result.notes)


def test_a_question_about_the_consistency_is_not_answered_by_the_paired_probe():
    problem = portfolio.generate("knapsack", items=40, capacity=50, margin=0)
    assert portfolio.filter(problem).algorithm == "pw-ct"


def test_a_rival_starts_once_its_turns_would_pay_for_its_set_up():
    turns = SimpleNamespace(workers={})
    taken = []
    for spec, seconds in islice(_worth_starting(cycle([("one", 1), ("other", 1)]), turns, 3 - 2 * IMPORT_SECONDS), 6):
        turns.workers[spec] = None
        taken.append((spec, round(seconds)))
    assert taken == [("one", 3), ("one", 1), ("one", 1), ("other", 3), ("one", 1), ("other", 1)]
