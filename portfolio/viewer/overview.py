"""What the page shows that search does not change, as JSON data."""

from __future__ import annotations

import contextlib
import itertools
import math
import os
import time
from typing import Any, TypeAlias

from portfolio.solvers import (
    Budget,
    Domain,
    Engine,
    Network,
    Problem,
    Stopped,
    UnsupportedError,
    cluster_tree,
    is_acyclic,
    network_cost,
    structure,
)

from ..auto.plans import MOST_NETWORK_BYTES
from ..auto.selection import Selection
from ..explaining import SEMIJOINS
from ..networks import clusters_of, network_of
from ..settings import Settings
from .choice import choice

Data: TypeAlias = dict[str, Any]

MOST_CONSTRAINTS = 40_000
MOST_LABELS = 32
"""As many values as `Watcher.domains` tells apart."""
MOST_NAMES, LEAST_NAMES = 200_000, 12
"""Of variables: in all clusters together, but at least so many in each."""
DECOMPOSITION_WORK = 10**8
SECONDS_FOR_A_PART = 5.0
"""The features, the decomposition and the clusters' choices each get this long. What is not done is left out."""


def shown_constraints(network: Network) -> list[int]:
    """All, or an even sample of very many."""
    count = len(network.constraints)
    return list(range(0, count, max(1, math.ceil(count / MOST_CONSTRAINTS))))


def variable_names(problem: Problem, network: Network) -> list[str]:
    helpers = [f"(helper {n + 1})" for n in range(len(network.domains) - len(problem.names))]
    return [*problem.names[: len(network.domains)], *helpers]


def value_label(problem: Problem, variable: int, integer: int) -> str:
    """Always text, since JavaScript would round a 64-bit integer."""
    return str(problem.decode(variable, integer) if variable < len(problem.names) else integer)


def _variables(problem: Problem, network: Network) -> Data:
    kinds: dict[tuple[str, ...], int] = {}
    label_sets = []
    for variable, domain in enumerate(network.domains):
        labels = [value_label(problem, variable, each) for each in domain] if domain.size <= MOST_LABELS else []
        label_sets.append(kinds.setdefault(tuple(labels), len(kinds)))
    return {
        "names": variable_names(problem, network),
        "stated": len(problem.names),
        "sizes": [domain.size for domain in network.domains],
        "labelSets": list(kinds),
        "labels": label_sets,
    }


def _constraints(problem: Problem, network: Network) -> Data:
    names = {number: problem.constraints[place].name or f"#{place + 1}" for place, number in network.origins.items()}
    shown = shown_constraints(network)
    constraints = [network.constraints[number] for number in shown]
    return {
        "count": len(network.constraints),
        "stated": len(problem.constraints),
        "numbers": shown,
        "names": [
            names.get(number) or getattr(each, "kind", "constraint")
            for number, each in zip(shown, constraints, strict=True)
        ],
        "scopes": [each.scope for each in constraints],
    }


def budget_for_a_part(whole: Budget | None, settings: Settings) -> Budget:
    """Half of what the whole has left, so that there is time to write the page."""
    if whole is None:
        return Budget(SECONDS_FOR_A_PART, settings.memory)
    part, now = whole.branch(), time.monotonic()
    part.deadline = now + min(SECONDS_FOR_A_PART, (whole.deadline - now) / 2)
    return part


def network_to_show(problem: Problem, settings: Settings, budget: Budget) -> Network | None:
    """None if normalisation refutes or refuses the problem, or `auto` would leave it to the libraries for its size."""
    if settings.automatic and network_cost(problem).bytes > MOST_NETWORK_BYTES:
        return None
    try:
        return network_of(problem, budget, settings.assume)
    except UnsupportedError:
        return None


def _assumptions(problem: Problem, settings: Settings) -> list[str]:
    def listed(variable: int, values: Domain) -> str:
        labels = [value_label(problem, variable, each) for each in itertools.islice(values, MOST_LABELS)]
        return ", ".join(labels) + (", …" if values.size > MOST_LABELS else "")

    texts = []
    for variable, allowed in settings.assumed_domains(problem).items() if problem.names else ():
        name, whole = problem.names[variable], problem.domains[variable]
        kept, gone = whole & allowed, whole - allowed
        if not kept.size:
            texts.append(f"{name} has no value left")
        elif 0 < gone.size < kept.size:
            texts.append(f"{name} ≠ {listed(variable, gone)}")
        else:
            texts.append(f"{name} {'=' if kept.size == 1 else 'in'} {listed(variable, kept)}")
    return texts


def _tree(problem: Problem, network: Network, settings: Settings, whole: Budget | None) -> Data | None:
    try:
        engine = Engine(network, budget_for_a_part(whole, settings))
        tree = cluster_tree(engine, range(len(network.constraints)), DECOMPOSITION_WORK)
    except (structure.TooLarge, Stopped):
        return None
    budget = budget_for_a_part(whole, settings)
    selection = Selection(settings.model, budget, settings.solvers or ())
    choices: dict[int, str] = {}
    tables: dict[int, int] = {}
    with contextlib.suppress(structure.TooLarge, Stopped, UnsupportedError):
        for cluster in clusters_of(problem, network, budget):
            acyclic = is_acyclic(cluster.network)
            tables[cluster.number] = len(cluster.network.constraints)
            choices[cluster.number] = SEMIJOINS if acyclic else selection.advise("minimal", cluster.network)[0][0]
    named = max(LEAST_NAMES, MOST_NAMES // max(1, len(tree)))
    return {
        "parent": tree.parent,
        "depth": tree.depth,
        "sizes": list(map(len, tree.variables)),
        "separators": list(map(len, tree.separators)),
        "variables": [each[:named] for each in tree.variables],
        "choices": [choices.get(number) for number in range(len(tree))],
        "tables": [tables.get(number) for number in range(len(tree))],
        "complete": budget.reason is None,
    }


def overview(problem: Problem, network: Network | None, settings: Settings, budget: Budget | None = None) -> Data:
    """Without a network only the variables are shown."""
    shown = network or Network(problem.domains, ())
    return {
        "title": os.path.basename(problem.source) or "problem",
        "goal": problem.objective and ("maximise" if problem.objective.maximise else "minimise"),
        "assumptions": _assumptions(problem, settings),
        "has_network": network is not None,
        "variables": _variables(problem, shown),
        "constraints": _constraints(problem, shown),
        "tree": network and _tree(problem, network, settings, budget),
        **choice(problem, network, settings, budget_for_a_part(budget, settings)),
    }
