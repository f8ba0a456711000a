"""Which constraint removed each value of a step.

Propagators keep no reasons, so the step is replayed on an engine of its own, one constraint at a time. A constraint is
named for a value only if it has no support for it, given the removals listed before.
"""

from __future__ import annotations

import contextlib
from collections import deque
from collections.abc import Iterator
from functools import cache

from portfolio.solvers import Budget, Engine, Network, Problem, Stopped, Watcher, build_propagator

from .overview import Data, value_label

MOST_ROWS = 200
MOST_LISTED = 16
REPLAY_SECONDS = 1.0
DECISION, OTHER, UNTRACED = "decision", "other", "untraced"


class Removals:
    """Sets of values are integers, with a bit for each value index."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self._problem, self._network = problem, network
        self._constraints_on: list[list[int]] = [[] for _ in network.domains]
        for number, scope in enumerate(network.scopes):
            for variable in scope:
                self._constraints_on[variable].append(number)

    def of_last_event(self, watcher: Watcher, variable: int, value: int, assigned: bool) -> Data:
        """`by` is a constraint's number, or the word for another cause."""
        pending = watcher.removed()
        if variable >= 0 and not assigned:
            # At the root, a refutation itself is not on the trail.
            pending[variable] = pending.get(variable, 0) | 1 << value
        total = sum(values.bit_count() for values in pending.values())
        rows: list[tuple[int, int, int | str]] = []
        own = pending.pop(variable, 0)
        if by_decision := own if assigned else own & (1 << max(value, 0)):
            rows.append((variable, by_decision, DECISION))
        if own != by_decision:
            pending[variable] = own ^ by_decision
        with contextlib.suppress(Stopped):
            for row in _Replay(self._network, self._constraints_on, watcher, pending).causes(variable):
                rows.append(row)
                if len(rows) >= MOST_ROWS:
                    break
        rows += [(each, values, UNTRACED) for each, values in pending.items()][: MOST_ROWS - len(rows)]
        return {
            "count": total,
            "unlisted": total - sum(values.bit_count() for _, values, _ in rows),
            "rows": [{"variable": each, "values": self._text(each, values), "by": by} for each, values, by in rows],
        }

    def _text(self, variable: int, values: int) -> str:
        def label(index: int) -> str:
            return value_label(self._problem, variable, int(self._network.domains[variable].values_at([index])[0]))

        def lowest(bits: int) -> int:
            return (bits & -bits).bit_length() - 1

        if values.bit_count() > MOST_LISTED:
            return f"{values.bit_count():,} values from {label(lowest(values))} to {label(values.bit_length() - 1)}"
        labels = []
        while values:
            labels.append(label(lowest(values)))
            values &= values - 1
        return ", ".join(labels)


class _Replay:
    """It takes out of `pending` what it has accounted for."""

    def __init__(self, network: Network, on: list[list[int]], real: Watcher, pending: dict[int, int]) -> None:
        self._network, self._on, self._real, self._pending = network, on, real, pending
        self._engine = Engine(network, Budget(REPLAY_SECONDS))
        self._domains = Watcher(self._engine)
        self._copied: set[int] = set()
        self._propagator = cache(lambda number: build_propagator("ct", self._engine, [number]))
        self._failing: dict[int, int] = {}
        """For a variable, a constraint on it that has no tuple left."""

    def causes(self, decided: int) -> Iterator[tuple[int, int, int | str]]:
        pending, cost = self._pending, self._network.cost
        in_cost = set(cost.variables if cost else ())
        starts = [decided, *pending] if decided >= 0 else [*pending]
        queue = deque(dict.fromkeys(number for variable in starts for number in self._on[variable]))
        queued = set(queue)
        while pending:
            found: list[tuple[int, int, int | str]]
            if queue:
                queued.remove(number := queue.popleft())
                found = [(variable, values, number) for variable, values in self._revise(number)]
            else:
                # The bound acts on the variables of the cost, and the other removals may follow from those.
                variable = min(pending, key=lambda each: (each not in in_cost, each in self._failing))
                found = [(variable, pending[variable], self._failing.get(variable, OTHER))]
            for variable, values, by in found:
                self._take(variable, values)
                queue += [each for each in self._on[variable] if each not in queued]
                queued.update(self._on[variable])
                yield variable, values, by

    def _take(self, variable: int, values: int) -> None:
        if variable in self._copied:
            self._domains.remove(variable, values)
        self._pending[variable] ^= values
        if not self._pending[variable]:
            del self._pending[variable]

    def _revise(self, number: int) -> list[tuple[int, int]]:
        scope, pending, domains = self._network.scopes[number], self._pending, self._domains
        if pending.keys().isdisjoint(scope):
            return []
        self._engine.budget.check()
        for variable in set(scope) - self._copied:
            kept = self._real.values(variable) | pending.get(variable, 0)
            domains.remove(variable, domains.values(variable) & ~kept)
            self._copied.add(variable)
        propagator = self._propagator(number)
        self._engine.push()
        try:
            if not propagator.run():
                self._failing = dict.fromkeys(scope, number) | self._failing
                return []
            gone = [(each, pending[each] & ~domains.values(each)) for each in scope if each in pending]
        finally:
            self._engine.pop()
        return [(variable, values) for variable, values in gone if values]
