"""The cost plus a multiple of each linear constraint: one implied inequality that has the linear relaxation's bound.

Its weights are the reduced costs, so propagating it is reduced-cost fixing (Focacci, Lodi and Milano, 1999). Any
multipliers that are not negative give a true inequality, and it is summed in integers, so rounding only weakens it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..lowering.network import Network
from .inequalities import Inequality

MOST_ENTRIES = 300_000
MOST_STEPS = 1000
WORK = 10**7
"""Steps times entries."""
LARGEST_SUM = 2**60
FINEST_SCALE = 2**20


class Relaxation(NamedTuple):
    """Where the cost's sum is at most a limit, this one is at most `scale * limit + offset`."""

    variables: Sequence[int]
    weights: Sequence[int]
    scale: int
    offset: int


def _clauses(network: Network) -> Iterator[Inequality]:
    """Those on variables of two neighbouring values."""
    binary = [domain.highest - domain.lowest == 1 for domain in network.domains]
    for constraint in network.constraints:
        if all(binary[each] for each in constraint.scope) and (nogood := constraint.nogood) is not None:
            signs = [2 * value - 1 for value in nogood]
            taken = zip(constraint.scope, signs, nogood, strict=True)
            total = sum(sign * (network.domains[each].lowest + value) for each, sign, value in taken)
            yield Inequality(constraint.scope, signs, total - 1)


def _multipliers(network: Network, rows: Sequence[Inequality], budget: Budget) -> NDArray[np.float64] | None:
    """By primal-dual steps (Pock and Chambolle, 2011), on variables scaled to 0..1. None if they gain no bound."""
    assert network.cost is not None
    lows = np.array([domain.lowest for domain in network.domains], dtype=float)
    spans = np.array([domain.highest - domain.lowest for domain in network.domains], dtype=float)
    row = np.repeat(np.arange(len(rows)), [len(each.variables) for each in rows])
    column = np.fromiter(chain.from_iterable(each.variables for each in rows), dtype=np.intp)
    entries = np.fromiter(chain.from_iterable(each.weights for each in rows), dtype=float)
    limits = np.array([each.limit for each in rows], dtype=float) - np.bincount(row, entries * lows[column], len(rows))
    entries *= spans[column]
    norms = np.sqrt(np.bincount(row, entries**2, len(rows))).clip(min=1)
    entries, limits = entries / norms[row], limits / norms
    costs = np.zeros(len(spans))
    costs[list(network.cost.variables)] = network.cost.weights
    costs *= spans
    unit = np.abs(costs[costs != 0]).mean()
    costs /= unit
    primal_steps = 1 / np.bincount(column, np.abs(entries), len(spans)).clip(min=1e-3)
    dual_steps = 1 / np.bincount(row, np.abs(entries), len(rows)).clip(min=1e-3)

    point, duals = (costs < 0).astype(float), np.zeros(len(rows))
    best, highest = None, costs.clip(max=0).sum() + 0.5 / unit
    for _ in range(min(MOST_STEPS, WORK // (len(entries) + len(spans)))):
        budget.check()
        reduced = costs + np.bincount(column, entries * duals[row], len(spans))
        if (bound := np.minimum(reduced, 0).sum() - (duals * limits).sum()) > highest:
            best, highest = duals, bound
        moved = np.minimum(np.maximum(point - primal_steps * reduced, 0), 1)
        excess = np.bincount(row, entries * (2 * moved - point)[column], len(rows)) - limits
        raised = np.maximum(duals + dual_steps * excess, 0)
        if np.abs(raised - duals).max() + np.abs(moved - point).max() < 1e-5:
            break
        point, duals = moved, raised
    return None if best is None else best * unit / norms


def relaxation_of(network: Network, inequalities: Sequence[Inequality], budget: Budget) -> Relaxation | None:
    """None if it would say no more than the cost does, or if the problem is too large."""
    cost = network.cost
    if cost is None or not cost.variables or sum(map(len, network.scopes)) > 4 * MOST_ENTRIES:
        return None
    rows = [*[each for each in inequalities if each.condition is None], *_clauses(network)]
    # Bounds alone already follow a chain of precedences to a cost of one variable.
    if not any(len(each.variables) > (2 if len(cost.variables) == 1 else 1) for each in rows):
        return None
    if sum(len(each.variables) for each in rows) > MOST_ENTRIES:
        return None
    if (multipliers := _multipliers(network, rows, budget)) is None:
        return None
    sizes = [max(-domain.lowest, domain.highest, 1) for domain in network.domains]
    for scale in (FINEST_SCALE, FINEST_SCALE >> 8, 1):
        weights = Counter({variable: scale * each for variable, each in zip(cost.variables, cost.weights, strict=True)})
        offset = 0
        for each, multiplier in zip(rows, multipliers.tolist(), strict=True):
            if factor := round(scale * multiplier):
                offset += factor * each.limit
                for variable, weight in zip(each.variables, each.weights, strict=True):
                    weights[variable] += factor * weight
        limits = scale * max(abs(cost.limit(None)), abs(cost.limit(cost.lowest))) + abs(offset)
        if limits + sum(abs(weight) * sizes[variable] for variable, weight in weights.items()) <= LARGEST_SUM:
            variables = [variable for variable, weight in weights.items() if weight]
            return Relaxation(variables, [weights[variable] for variable in variables], scale, offset)
    return None
