"""From facts to a problem: what is still mentioned after inlining is numbered, named and stated."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from operator import attrgetter

from ...problem.annotations import Annotations, Output, Phase
from ...problem.expression import Variable
from ...problem.objective import Objective
from ...problem.problem import Problem
from ..reading import Reading, quoted
from .definitions import Definitions
from .forms import expression_of
from .inlining import Inliner
from .parts import BOOLEAN, ENDLESS, Fact, Form, Model
from .ranges import assumed_range, is_bounded
from .searching import phases_of
from .stating import Stater
from .walks import numbers_in, replaced

MOST_WARNED_BOUNDS = 6


def assemble(model: Model, facts: Sequence[Fact], reading: Reading) -> Problem:
    phases = list(phases_of(model, reading))
    goal = set(numbers_in(model.objective))
    decided = {number for phase in phases for number in phase.variables} - goal
    definitions = Definitions(facts, model.domains, decided, reading.budget)
    inliner = Inliner(definitions, {*numbers_in(tuple(model.outputs)), *goal})
    roots, outputs, cost = definitions.roots, tuple(model.outputs), Form("sum", ((1,), (model.objective,), 0))
    if isinstance(model.objective, Variable) and (expanded := inliner.objective(model.objective, model.maximise)):
        cost, demands = expanded
        roots, whole = [*roots, *demands], expression_of(cost)
        terms = {number: whole if number in goal else Variable(number) for number in numbers_in(outputs)}
        outputs = replaced(outputs, terms)

    kept, mentioned = _kept(roots, inliner, {*numbers_in((outputs, cost)), *decided}, reading)
    unseen = model.introduced.union(definitions.of)
    free = [n for n in range(len(model.names)) if n not in unseen or (n in mentioned and n not in definitions.of)]
    # With each variable after those that it follows from, neighbourhood search knows which to leave free.
    numbers = [*free, *(n for n in definitions.of if n in mentioned)]
    factors = set(numbers_in(tuple([fact.form for fact in facts if fact.form.operator == "mul"])))
    variables, assumed = _declare(numbers, model, len(free), factors, reading)
    stater = Stater(reading)
    for fact in sorted(kept, key=attrgetter("line")):
        reading.line = fact.line
        stater.state(replaced(fact, variables))
    if model.objective is not None:
        coefficients, items, constant = replaced(cost, variables).operands
        if constant or not items:
            coefficients, items = (*coefficients, 1), (*items, constant)
        reading.objective = Objective(tuple(items), tuple(coefficients), maximise=model.maximise)
    problem = reading.finish("flatzinc")
    problem.annotations = Annotations(
        tuple(_renumbered(phases, variables)), len(free), replaced(outputs, variables), assumed
    )
    return problem


def _kept(roots: Sequence[Fact], inliner: Inliner, needed: set[int], reading: Reading) -> tuple[list[Fact], set[int]]:
    """The rewritten facts that matter, and the variables that they mention."""
    definitions, kept = inliner.definitions, []

    def keep(fact: Fact) -> None:
        kept.append(fact := inliner.rewritten(fact))
        needed.update(numbers_in(fact))
        if not len(kept) % 1024:
            reading.budget.check()

    for fact in roots:
        keep(fact)
    for number in reversed(definitions.of):
        if number in needed or not (definitions.is_idle(number) or inliner.is_enforced(number)):
            keep(definitions.of[number])
    return kept, needed


def _declare(
    numbers: Sequence[int], model: Model, decisions: int, factors: set[int], reading: Reading
) -> tuple[dict[int, Variable], tuple[tuple[int, int], ...]]:
    """The problem's variable for each of the model's, and the bounds that had to be assumed."""
    names = _shown_names(model.outputs)
    variables: dict[int, Variable] = {}
    assumed: list[tuple[int, int]] = []
    for place, number in enumerate(numbers):
        name, domain, reading.line = names.get(number, model.names[number]), model.domains[number], model.lines[number]
        if domain is not BOOLEAN and not is_bounded(domain):
            given, domain = domain, assumed_range(domain, number in factors)
            if len(assumed) < MOST_WARNED_BOUNDS:
                bounds = f"{domain.lowest:,} to {domain.highest:,}"
                reading.warn(f"{quoted(name)} lacks a bound, so answers hold for its values from {bounds}")
            assumed += [(place, domain.lowest)] * (given.lowest == -ENDLESS)
            assumed += [(place, domain.highest)] * (given.highest == ENDLESS)
        elif place < decisions and domain.size > reading.limits.domain_size:
            reading.limits.check("domain_size", domain.size, f"a domain of {domain.size:,} values")
        variables[number] = reading.declare(name, domain)
    return variables, tuple(assumed)


def _shown_names(outputs: Sequence[Output]) -> dict[int, str]:
    """An array's items are called `x[2][1]`, by the model's own indexes. Of several names, the first counts."""
    names: dict[int, str] = {}
    for name, terms, index_sets, _ in outputs:
        places = product(*[range(low, high + 1) for low, high in index_sets]) if terms else ()
        for indexes, term in zip(places, terms, strict=True):
            if type(term) is Variable:
                names.setdefault(term.number, name + "".join([f"[{index}]" for index in indexes]))
    return names


def _renumbered(phases: Sequence[Phase], variables: dict[int, Variable]) -> Iterator[Phase]:
    for phase in phases:
        if numbers := [variables[number].number for number in phase.variables if number in variables]:
            yield phase._replace(variables=tuple(numbers))
