"""The measures of a `Configurator`. As a script, for a process of their own: `MEASURE FILE SECONDS`."""

import json
import random
import statistics
import sys
import time
from bisect import bisect_left
from collections import Counter

import peers

import portfolio

CLICKS = 20
QUESTIONS = 20
MOST_CELLS = 100
SAMPLES_A_CELL = 10


def _walk(configurator):
    """Seeded clicks on open values, each with the options that it leaves."""
    draw, visitor, steps = random.Random(0), configurator.copy(), []
    options = visitor.options()
    while len(steps) < CLICKS and (names := [name for name in options if len(options[name]) > 1]):
        name = draw.choice(names)
        visitor.choose(name, value := draw.choice(options[name]))
        steps.append((name, value, options := visitor.options()))
    return steps


def _click_seconds(configurator, steps):
    times = []
    for name, value, expected in steps:
        started = time.perf_counter()
        configurator.choose(name, value)
        options = configurator.options()
        times.append(time.perf_counter() - started)
        assert options == expected, "the diagram and the solver differ"
    return times


def _peer_seconds(problem, steps, limit):
    """It asks only about the values that the last click left open. It stops after the click that passes the limit."""
    numbered = enumerate(problem.names, 1)
    literals = {(name, value): number if value else -number for number, name in numbered for value in (0, 1)}
    solver, chosen, times = peers.cadical(*peers.read_formula(problem.source)), [], []
    left = set(literals.values())
    left.difference_update(peers.impossible(solver, left))
    for name, value, expected in steps:
        started = time.perf_counter()
        chosen.append(literals[name, value])
        left.difference_update(peers.impossible(solver, left, chosen))
        times.append(time.perf_counter() - started)
        assert left == {literals[each, kept] for each in expected for kept in expected[each]}, "CaDiCaL differs"
        if sum(times) > limit:
            break
    return times


def _compiled(problem, limit):
    configurator = portfolio.Configurator(problem, timeout=limit)
    try:
        return configurator if configurator.wait_for_diagram() else None
    except portfolio.Stopped:
        configurator.close()
        return None


def clicks(problem, limit):
    """Means in milliseconds. On a formula they are over the clicks that CaDiCaL got through."""
    steps = _walk(portfolio.Configurator(problem, diagram=False))
    peer = _peer_seconds(problem, steps, limit) if problem.format == "cnf" else []
    steps = steps[: len(peer) or None]
    searched = _click_seconds(portfolio.Configurator(problem, diagram=False), steps)
    compiled = _compiled(problem, limit)
    prepared = _click_seconds(compiled, steps) if compiled else searched
    means = {"prepared": prepared, "by_search": searched, "cadical": peer}
    return {"diagram": bool(compiled), **{name: 1000 * statistics.mean(each) for name, each in means.items() if each}}


def why(problem, limit):
    """In milliseconds, with choices, rules and repairs all read. A quarter of the values are dead from the start."""
    configurator, draw = portfolio.Configurator(problem, diagram=False, timeout=limit), random.Random(0)
    before = configurator.options()
    configurator.restore({name: value for name, value, _ in _walk(configurator)})
    after, chosen = configurator.options(), configurator.choices
    values = [
        (name, problem.decode(number, code))
        for number, name in enumerate(problem.names)
        for code in problem.domains[number]
    ]
    dead = [(name, value) for name, value in values if value not in before[name]]
    gone = [
        (name, value) for name in before if name not in chosen for value in before[name] if value not in after[name]
    ]
    asked = draw.sample(dead, min(len(dead), QUESTIONS // 4))
    times = []
    for name, value in [*draw.sample(gone, min(len(gone), QUESTIONS - len(asked))), *asked]:
        started = time.perf_counter()
        explanation = configurator.why_not(name, value)
        assert explanation.rules and bool(explanation.repairs) == bool(explanation.choices)
        times.append(1000 * (time.perf_counter() - started))
    return {"median": statistics.median(times), "most": max(times)} if times else {}


def samples(problem, limit):
    """Choices from one product narrow the line to a few, which must all come up equally often."""
    from scipy.stats import chisquare

    if (configurator := _compiled(problem, limit)) is None:
        return {}
    choices = list(configurator.sample(1, seed=0)[0].items())
    random.Random(0).shuffle(choices)

    def is_narrow(length):
        configurator.restore(dict(choices[:length]))
        return configurator.count() <= MOST_CELLS

    is_narrow(bisect_left(range(len(choices)), True, key=is_narrow))
    if (cells := configurator.count()) < 2:
        return {}
    seen = Counter(tuple(each.values()) for each in configurator.sample(SAMPLES_A_CELL * cells, seed=1))
    assert len(seen) <= cells, "there are more products than were counted"
    return {"products": cells, "p": chisquare([*seen.values(), *[0] * (cells - len(seen))]).pvalue}


if __name__ == "__main__":
    measure, file, seconds = sys.argv[1:]
    try:
        result = {"clicks": clicks, "why": why, "samples": samples}[measure](portfolio.load(file), float(seconds))
    except portfolio.Stopped:
        result = {"unfinished": True}
    print(json.dumps(result))
