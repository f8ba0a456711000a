"""Options that have no effect are named, and what the entries declare is true."""

import pytest

from portfolio.solvers import SearchOptions, UsageError, algorithms, idle_options
from portfolio.solvers.catalogue.entry import INSIDE, SEARCH_OPTIONS, TASKS


@pytest.mark.parametrize(
    ("spec", "task", "search", "expected"),
    [
        ("pertuple(supports=all)", "minimal", {}, ["pertuple: supports has no effect on minimal"]),
        ("pertuple(supports=all)", "filter", {}, []),
        ("perfb(supports=all)", "minimal", {}, []),
        ("search(allsol(supports=one))", "minimal", {}, ["allsol: supports has no effect on minimal"]),
        ("clusters(allsol(supports=one))", "minimal", {}, []),
        ("btd(work=5)", "count", {}, ["btd: work has no effect on count"]),
        ("btd(work=5, cache=1)", "minimal", {}, []),
        ("sac(btd(cache=1))", "solve", {}, ["btd: cache has no effect inside another algorithm"]),
        ("poac(patience=2)", "solve", {}, ["poac: patience has no effect without mode=partial"]),
        ("poac(mode=partial, patience=2)", "solve", {}, []),
        ("preprocess(pc8(maintain=true))", "solve", {}, ["pc8: maintain has no effect on filtering at the root"]),
        ("preprocess(sac, pc8(maintain=true))", "solve", {}, []),
        ("cdcl", "solve", {"order": "lex"}, ["the search option order has no effect on solve with cdcl"]),
        ("sat", "solve", {"order": "lex"}, ["the search option order has no effect on solve with sat"]),
        ("sat", "count", {"order": "lex"}, []),
        ("cdcl", "count", {"order": "lex"}, []),
        ("density(cdcl, ct)", "solve", {"order": "lex"}, []),
        ("hidden(cdcl)", "solve", {"order": "lex"}, []),
        ("dual(cdcl)", "solve", {"order": "lex"}, ["the search option order has no effect on solve with dual(cdcl)"]),
        ("ct", "minimal", {"values": "random"}, ["the search option values has no effect on minimal with ct"]),
        ("search(cdcl, order=lex)", "solve", {}, ["search: order has no effect on solve in search(cdcl, order=lex)"]),
        (
            "search(order=lex)",
            "list",
            {"order": "dom", "values": "random"},
            ["the search option order has no effect on listing all solutions with search(order=lex)"],
        ),
    ],
)
def test_names_what_is_idle(spec, task, search, expected):
    assert idle_options(spec, task, SearchOptions(**search)) == expected


@pytest.mark.parametrize("algorithm", algorithms(), ids=lambda each: each.name)
def test_defaults_are_silent_and_filter_reads_no_search_option(algorithm):
    for task in TASKS:
        assert idle_options(algorithm.name, task, SearchOptions()) == []
    assert len(idle_options(algorithm.name, "filter", SearchOptions("lex", "random", "d-way", "luby", True))) == 5
    assert all(set(option.idle_in) < {*TASKS, INSIDE} for option in algorithm.options)
    assert all(task in TASKS and set(names) <= set(SEARCH_OPTIONS) for task, names in algorithm.ignores)


def test_the_entries_know_every_search_option():
    assert SearchOptions._fields == SEARCH_OPTIONS


def test_an_unknown_task_is_refused():
    with pytest.raises(UsageError, match="no task 'search'"):
        idle_options("ct", "search", SearchOptions())
