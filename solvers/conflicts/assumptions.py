"""Minimal conflicts and minimal repairs among assumptions. `fixed` ones always hold, and are never blamed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..core.budget import Stopped
from ..interface import Answer, Found, Literal, Paused, Refuted

Ask: TypeAlias = Callable[[Sequence[Literal]], Answer]


def decided(ask: Ask, assumptions: Sequence[Literal]) -> Found | Refuted:
    answer = ask(assumptions)
    if isinstance(answer, Paused):
        raise Stopped(answer.reason)
    return answer


class Core(NamedTuple):
    literals: list[Literal]
    """In the order given. Without any one of them there is a solution."""
    witness: list[int] | None
    """One such solution."""


def minimal_core(ask: Ask, fixed: Sequence[Literal], assumptions: Sequence[Literal]) -> Core | None:
    """None if all can hold. Each is left out in turn, and each refutation drops all that it does not blame."""
    answer = decided(ask, [*fixed, *assumptions])
    if isinstance(answer, Found):
        return None
    needed: list[Literal] = []
    untried, witness = _blamed(assumptions, answer), None
    while untried:
        left_out = untried.pop()
        answer = decided(ask, [*fixed, *needed, *untried])
        if isinstance(answer, Found):
            needed.append(left_out)
            witness = answer.values
        else:
            untried = _blamed(untried, answer)
    return Core(needed[::-1], witness)


def _blamed(assumptions: Sequence[Literal], refuted: Refuted) -> list[Literal]:
    core = set(refuted.core)
    return [each for each in assumptions if each in core]


def minimal_repairs(
    ask: Ask, fixed: Sequence[Literal], assumptions: Sequence[Literal], check: Callable[[], None]
) -> Iterator[list[Literal]]:
    """Every minimal set of assumptions without which the rest can hold, the smallest first.

    They are the minimal hitting sets of the cores (Reiter, 1987). `check` raises to stop the search.
    """
    search = _RepairSearch(ask, fixed, assumptions, check)
    size: int | None = 0
    while size is not None:
        search.next_size = None
        for dropped in search.of_size(size):
            yield search.members(dropped)
        size = search.next_size


class _RepairSearch:
    """Iterative deepening. A set of assumptions is an integer, with a bit for each."""

    def __init__(
        self, ask: Ask, fixed: Sequence[Literal], assumptions: Sequence[Literal], check: Callable[[], None]
    ) -> None:
        self._ask, self._fixed, self._check = ask, fixed, check
        self._bits = {literal: 1 << place for place, literal in enumerate(assumptions)}
        self._cores: list[int] = []
        self._found: list[int] = []
        self.next_size: int | None = None
        """The least size that a branch needed, of those that were cut for needing too much."""

    def members(self, bits: int) -> list[Literal]:
        return [literal for literal, bit in self._bits.items() if bit & bits]

    def of_size(self, size: int) -> Iterator[int]:
        """All smaller ones are known, so a repair that contains none of those is minimal."""
        branches = [(0, 0)]
        while branches:
            self._check()
            dropped, kept = branches.pop()
            unhit = sorted((core & ~kept for core in self._cores if not core & dropped), key=int.bit_count)
            if 0 in unhit or any(repair & dropped == repair for repair in self._found):
                continue
            if (needed := dropped.bit_count() + _disjoint(unhit)) > size:
                self.next_size = min(needed, self.next_size or needed)
            elif unhit:
                # Each branch keeps what the earlier ones drop, so that no set is reached twice.
                core = unhit[0]
                while core:
                    core ^= (bit := 1 << core.bit_length() - 1)
                    branches.append((dropped | bit, kept | core))
            elif (core_left := self._core_without(dropped)) is None:
                self._found.append(dropped)
                yield dropped
            else:
                self._cores.append(core_left)
                branches.append((dropped, kept))

    def _core_without(self, dropped: int) -> int | None:
        rest = self.members(~dropped)
        answer = decided(self._ask, [*self._fixed, *rest])
        if isinstance(answer, Found):
            return None
        blamed = _blamed(rest, answer)
        # A solver that learns nothing blames everything, which would make this a walk through all subsets.
        if len(blamed) == len(rest) > 2 and (core := minimal_core(self._ask, self._fixed, rest)):
            blamed = core.literals
        return sum(self._bits[each] for each in blamed)


def _disjoint(sets: Sequence[int]) -> int:
    """How many a greedy pass finds that share nothing. To hit them all takes at least so many."""
    count = used = 0
    for each in sets:
        if not each & used:
            count, used = count + 1, used | each
    return count
