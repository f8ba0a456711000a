"""What the page shows that search does not change, as JSON data."""

from __future__ import annotations

import contextlib
import math
import os
import time
from typing import Any, TypeAlias

from portfolio import features
from portfolio.solvers import Budget, Engine, Network, Problem, Stopped, cluster_tree, is_acyclic, structure

from ..auto.plans import is_library
from ..auto.selection import Selection, unknown_algorithms
from ..explaining import SEMIJOINS
from ..networks import clusters_of
from ..settings import Settings

Data: TypeAlias = dict[str, Any]

MOST_CONSTRAINTS = 40_000
MOST_LABELS = 32
"""As many values as `Watcher.domains` tells apart."""
MOST_NAMES = 12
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
    names = {number: problem.constraints[place].name for place, number in network.origins.items()}
    shown = shown_constraints(network)
    constraints = [network.constraints[number] for number in shown]
    return {
        "count": len(network.constraints),
        "numbers": shown,
        "names": [
            names.get(number) or getattr(each, "kind", "") for number, each in zip(shown, constraints, strict=True)
        ],
        "scopes": [each.scope for each in constraints],
    }


def _for_a_part(whole: Budget | None, settings: Settings) -> Budget:
    """Half of what the whole has left, so that there is time to write the page."""
    if whole is None:
        return Budget(SECONDS_FOR_A_PART, settings.memory)
    part, now = whole.branch(), time.monotonic()
    part.deadline = now + min(SECONDS_FOR_A_PART, (whole.deadline - now) / 2)
    return part


def _choice(problem: Problem, network: Network, settings: Settings, whole: Budget | None) -> Data:
    budget = _for_a_part(whole, settings)
    selection = Selection(settings.model, budget, settings.solvers or ())
    model = selection.model("search")
    measured: dict[str, float] = {}
    explanation = None
    with contextlib.suppress(Stopped):
        measured |= selection.stated_features(model, problem) | selection.features(model, network)
        explanation = (model.opening or model).explain(measured)
        others = [group for group in features.all_groups() if not model.selects or group not in model.feature_groups]
        for group in others:
            measured |= features.measure(network, [group], budget)
    unknown = unknown_algorithms(model)
    ranked = model.algorithms if explanation is None else [spec for spec, _ in explanation.ranking]
    return {
        "features": [[name, number if math.isfinite(number) else None] for name, number in measured.items()],
        "explanation": explanation and {**explanation.as_dict(), "steps": list(map(str, explanation.path))},
        "automatic": next(
            (spec for spec in ranked if spec not in unknown and not is_library(spec)), features.PROBED["search"]
        ),
    }


def _tree(problem: Problem, network: Network, settings: Settings, whole: Budget | None) -> Data | None:
    try:
        engine = Engine(network, _for_a_part(whole, settings))
        tree = cluster_tree(engine, range(len(network.constraints)), DECOMPOSITION_WORK)
    except (structure.TooLarge, Stopped):
        return None
    budget = _for_a_part(whole, settings)
    selection = Selection(settings.model, budget, settings.solvers or ())
    choices: dict[int, str] = {}
    with contextlib.suppress(structure.TooLarge, Stopped):
        for cluster in clusters_of(problem, network, budget):
            acyclic = is_acyclic(cluster.network)
            choices[cluster.number] = SEMIJOINS if acyclic else selection.advise("minimal", cluster.network)[0][0]
    return {
        "parent": tree.parent,
        "depth": tree.depth,
        "sizes": list(map(len, tree.variables)),
        "separators": list(map(len, tree.separators)),
        "variables": [each[:MOST_NAMES] for each in tree.variables],
        "choices": [choices.get(number) for number in range(len(tree))],
        "complete": budget.reason is None,
    }


def overview(problem: Problem, network: Network | None, settings: Settings, budget: Budget | None = None) -> Data:
    """Without a network, because normalisation refuted the problem or was stopped, there is little to show."""
    shown = network or Network((), ())
    return {
        "title": os.path.basename(problem.source) or "problem",
        "variables": _variables(problem, shown),
        "constraints": _constraints(problem, shown),
        "tree": network and _tree(problem, network, settings, budget),
        **(
            _choice(problem, network, settings, budget)
            if network
            else {"features": [], "explanation": None, "automatic": "ct"}
        ),
    }
