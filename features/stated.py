"""What can be told of a problem as stated, before any network is built. A sample stands for each kind of constraint."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from portfolio.solvers import Problem, network_cost

from .summary import Features, evenly, rounded, share

MOST_SAMPLED = 24
MOST_NODES = 50
"""Of one predicate."""
WIDE_DOMAIN = 100

_SUBJECTS = {
    "table": ("Table", "Membership"),
    "predicate": ("Intension",),
    "sum": ("Sum",),
    "alldifferent": ("AllDifferent", "AllDifferentLists"),
    "counting": ("Count", "NValues", "Cardinality"),
    "element": ("Element", "ElementMatrix"),
    "extremum": ("Maximum", "Minimum", "ExtremumIndex"),
    "ordering": ("AllEqual", "Ordered", "Lex", "Precedence"),
    "language": ("Regular", "Mdd"),
    "scheduling": ("NoOverlap", "Cumulative"),
    "packing": ("BinPacking", "BinLoads"),
    "routing": ("Circuit", "Channel", "ChannelValue"),
}
"""By the names of their classes, since importing those would load them for every table problem."""
_LOGICAL = frozenset(("or", "imp", "iff", "xor", "if"))
_NONLINEAR = frozenset(("div", "mod", "pow", "sqr"))


def _sample(items: Sequence[Any]) -> list[Any]:
    return [items[place] for place in evenly(len(items), MOST_SAMPLED)]


def _mean(numbers: Iterable[float]) -> float:
    listed = list(numbers)
    return share(sum(listed), len(listed))


def _calls(expression: Any) -> Iterator[Any]:
    pending = [expression]
    for _ in range(MOST_NODES):
        if pending and hasattr(node := pending.pop(), "operands"):
            yield node
            pending += node.operands[:MOST_NODES]


def _is_nonlinear(call: Any) -> bool:
    is_product = call.operator == "mul" and sum(not isinstance(each, int) for each in call.operands) > 1
    return is_product or call.operator in _NONLINEAR


def _log_largest(coefficients: Sequence[Any]) -> float:
    return math.log2(max((abs(each) for each in _sample(coefficients) if isinstance(each, int) and each), default=1))


def statement_features(problem: Problem) -> Features:
    sizes = Counter([domain.size for domain in problem.domains])
    variables = len(problem.domains)
    size, seconds = network_cost(problem)
    return {
        "stated_log_variables": math.log2(1 + variables),
        "stated_log_constraints": math.log2(1 + len(problem.constraints)),
        "stated_constraints_per_variable": share(len(problem.constraints), variables),
        "boolean_share": share(sizes[2], variables),
        "wide_domain_share": share(sum(count for each, count in sizes.items() if each > WIDE_DOMAIN), variables),
        "log_domain_mean": share(sum(count * math.log2(max(each, 1)) for each, count in sizes.items()), variables),
        "log_domain_max": math.log2(max(1, max(sizes, default=1))),
        "log_network_bytes": math.log2(1 + size),
        "log_network_seconds": math.log2(1e-6 + seconds),
    }


def mix_features(problem: Problem) -> Features:
    """A constraint weighs as much as it has variables, so that one long global counts beside many small tables."""
    by_class: dict[str, list[Any]] = defaultdict(list)
    for constraint in problem.constraints:
        by_class[type(constraint).__name__].append(constraint)
    samples = {name: _sample(constraints) for name, constraints in by_class.items()}
    arities = {name: [len(each.scope) for each in sample] for name, sample in samples.items()}
    places = {name: len(by_class[name]) * _mean(arities[name]) for name in by_class}
    total = sum(places.values())
    predicates = [list(_calls(each.expression)) for each in samples.get("Intension", ())]
    sums = samples.get("Sum", ())
    return {
        **{
            f"{subject}_weight": share(sum(places.get(name, 0) for name in names), total)
            for subject, names in _SUBJECTS.items()
        },
        "log_places_per_variable": math.log2(1 + share(total, len(problem.domains))),
        "log_stated_arity_mean": math.log2(1 + share(total, len(problem.constraints))),
        "log_stated_arity_max": math.log2(1 + max(map(max, arities.values()), default=0)),
        "logical_predicate_share": _mean(any(call.operator in _LOGICAL for call in calls) for calls in predicates),
        "nonlinear_predicate_share": _mean(any(map(_is_nonlinear, calls)) for calls in predicates),
        "equation_share": _mean(each.condition.operator == "eq" for each in sums),
        "compound_sum_share": _mean(bool(each.calls) for each in sums),
        "log_coefficient_max": max((_log_largest(each.coefficients) for each in sums), default=0.0),
    }


def objective_features(problem: Problem) -> Features:
    """Without an objective, those of a constant one."""
    objective = problem.objective
    terms = [] if objective is None else problem.costing.terms
    sampled = [term for _, term in _sample(terms)]
    plain = [problem.costing.domains[term.number] for term in sampled if hasattr(term, "number")]
    count = 0 if objective is None else len(objective.items) + len(objective.tables)
    return {
        "objective_log_terms": math.log2(1 + max(count, len(terms))),
        "objective_terms_per_variable": share(max(count, len(terms)), len(problem.domains)),
        "objective_log_range": math.log2(1 + problem.costing.highest - problem.costing.lowest) if terms else 0.0,
        "objective_log_weight_max": _log_largest([weight for weight, _ in terms]),
        "objective_boolean_share": share(sum(domain.size <= 2 for domain in plain), len(sampled)),
        "objective_compound_share": share(len(sampled) - len(plain), len(sampled)),
        "objective_is_extremum": int(objective is not None and objective.kind in ("minimum", "maximum")),
        "objective_is_maximised": int(objective is not None and objective.maximise),
    }


STATED_GROUPS: dict[str, Callable[[Problem], Features]] = {
    "statement": statement_features,
    "mix": mix_features,
    "objective": objective_features,
}


def measure_stated(problem: Problem, groups: Iterable[str] = STATED_GROUPS) -> Features:
    return rounded({name: value for group in groups for name, value in STATED_GROUPS[group](problem).items()})
