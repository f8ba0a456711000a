"""The global constraints that have compiled filters, in normal form."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..core.filters import Filter
from ..problem.domain import Domain
from ..problem.terms import picked
from .normal import Columns, Propagated, Truths

MATCHED_VALUES = 2**23


@lru_cache(maxsize=16)
def _codes(items: tuple[tuple[Domain, int], ...], excepted: tuple[int, ...]) -> tuple[list[NDArray[np.int32]], int]:
    """Number the integers that the shifted domains hold, and give each one's numbers; -1 is for the excepted."""
    integers = np.concatenate([domain.values + offset for domain, offset in items])
    distinct, codes = np.unique(integers, return_inverse=True)
    for value in excepted:
        codes[integers == value] = -1
    return np.split(codes.astype(np.int32), np.cumsum([domain.size for domain, _ in items[:-1]], dtype=int)), len(
        distinct
    )


@dataclass(eq=False)
class Distinct(Propagated):
    """Distinct variables, each plus its offset, take different values, but for the excepted ones."""

    kind = "alldifferent"
    positional = True
    offsets: tuple[int, ...]
    excepted: tuple[int, ...]

    def allows(self, columns: Columns) -> Truths:
        taken = np.sort(columns + np.asarray(self.offsets)[:, None], axis=0)
        return np.asarray(((taken[1:] != taken[:-1]) | np.isin(taken[1:], self.excepted)).all(axis=0))

    def make_filter(self, engine: Engine, number: int, matching: bool = True) -> Filter:
        from .all_different import Inequalities, Matching

        items = [(engine.network.domains[each], by) for each, by in zip(self.variables, self.offsets, strict=True)]
        kinds = {item: kind for kind, item in enumerate(dict.fromkeys(items))}
        # A matching costs memory by the value, and hardly ever prunes domains far larger than the list is long.
        affordable = sum(domain.size for domain, _ in kinds) <= min(2**15 + 16 * len(items) ** 2, MATCHED_VALUES)
        if not matching or not affordable:
            return Inequalities(engine, number, self.variables, self.offsets, self.excepted)
        codes, count = _codes(tuple(kinds), self.excepted)
        return Matching(
            engine, number, self.variables, self.offsets, self.excepted, [codes[kinds[item]] for item in items], count
        )


@dataclass(eq=False)
class Lookup(Propagated):
    """The variables are some items, an index that points at one of them, and a result equal to that one."""

    kind = "element"
    start: int

    def allows(self, columns: Columns) -> Truths:
        return np.asarray(columns[columns[-2] - self.start, np.arange(columns.shape[1])] == columns[-1])

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .element import ElementFilter
        from .word_element import WIDEST_RESULT, WordElement

        *items, index, result = self.variables
        values = engine.network.domains[result]
        if values.highest - values.lowest < WIDEST_RESULT and index != result and {index, result}.isdisjoint(items):
            return WordElement(engine, number, self.start)
        return ElementFilter(engine, number, self.start)


@dataclass(eq=False)
class Inverse(Propagated):
    """Each of the first `length` variables points at one of the others, which points back."""

    kind = "channel"
    length: int
    first_start: int
    second_start: int

    def allows(self, columns: Columns) -> Truths:
        back = np.take_along_axis(columns[self.length :], columns[: self.length] - self.second_start, axis=0)
        return np.asarray((back == np.arange(self.length)[:, None] + self.first_start).all(axis=0))

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .element import ChannelFilter

        return ChannelFilter(engine, number, self.length, self.first_start, self.second_start)


@dataclass(eq=False)
class Occurrences(Propagated):
    """For each of some disjoint classes of values, the number of items in it is known or limited.

    The first `length` variables are the items. Each class with no limits takes the next variable as its count.
    If there are several classes, each is one value.
    """

    kind = "count"
    length: int
    classes: tuple[Domain, ...]
    limits: tuple[tuple[int, int] | None, ...]

    def allows(self, columns: Columns) -> Truths:
        counters = iter(columns[self.length :])
        allowed = np.ones(columns.shape[1], dtype=np.bool_)
        for members, limits in zip(self.classes, self.limits, strict=True):
            count = (members.indexes_of(columns[: self.length]) >= 0).sum(axis=0)
            allowed &= (limits[0] <= count) & (count <= limits[1]) if limits else count == next(counters)
        return allowed

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .occurrences import CardinalityFilter, CountFilter

        domains = picked(engine.network.domains, self.variables[: self.length])
        counters = iter(self.variables[self.length :])
        tallies = [(-1, *limits) if limits else (next(counters), 0, self.length) for limits in self.limits]
        if len(self.classes) == 1:
            return CountFilter(engine, number, [_masks(each, self.classes[0]) for each in domains], tallies[0])
        integers = [members.lowest for members in self.classes]
        counted, order = Domain.of(integers), np.argsort(integers).astype(np.int32)
        owners, holders = {}, np.zeros(len(integers), dtype=np.int64)
        for domain, uses in Counter(domains).items():
            owners[domain] = order[counted.indexes_of((counted & domain).values)]
            holders[owners[domain]] += uses
        masks = [_masks(each, counted) for each in domains]
        return CardinalityFilter(
            engine, number, masks, [owners[each] for each in domains], integers, tallies, holders.tolist()
        )


@lru_cache(maxsize=256)
def _masks(domain: Domain, members: Domain) -> NDArray[np.uint64]:
    """A row for each word of the domain that holds members: its number, and their bits."""
    words: dict[int, int] = {}
    for value in domain.indexes_of((members & domain).values).tolist():
        words[value >> 6] = words.get(value >> 6, 0) | 1 << (value & 63)
    return np.array(list(words.items()), dtype=np.uint64).reshape(-1, 2)


@dataclass(eq=False)
class Variety(Propagated):
    """The last variable is the number of distinct values among the others, not counting the excepted ones."""

    kind = "count"
    excepted: tuple[int, ...]

    def allows(self, columns: Columns) -> Truths:
        taken = np.sort(columns[:-1], axis=0)
        counted = ~np.isin(taken, self.excepted)
        counted[1:] &= taken[1:] != taken[:-1]
        return np.asarray(counted.sum(axis=0) == columns[-1])

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .variety import VarietyFilter

        return VarietyFilter(engine, number, self.excepted)


@dataclass(eq=False)
class Extremum(Propagated):
    """The last variable is the largest of the others, or the smallest."""

    kind = "extremum"
    largest: bool

    def allows(self, columns: Columns) -> Truths:
        return np.asarray((np.max if self.largest else np.min)(columns[:-1], axis=0) == columns[-1])

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .ordering import ExtremumFilter

        return ExtremumFilter(engine, number, self.largest)


@dataclass(eq=False)
class ExtremumPlace(Propagated):
    """The last variable is the index of the largest of the others, or of the smallest. `rank` says which of equals."""

    kind = "extremum"
    largest: bool
    rank: str
    start: int

    def allows(self, columns: Columns) -> Truths:
        hits = columns[:-1] == (np.max if self.largest else np.min)(columns[:-1], axis=0)
        places = columns[-1] - self.start
        if self.rank == "any":
            return np.asarray(hits[places, np.arange(len(places))])
        winners = hits.argmax(axis=0) if self.rank == "first" else len(hits) - 1 - hits[::-1].argmax(axis=0)
        return np.asarray(places == winners)

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .ordering import ExtremumIndexFilter

        tie = {"first": 1, "last": -1, "any": 0}[self.rank]
        return ExtremumIndexFilter(engine, number, self.largest, tie, self.start)


@dataclass(eq=False)
class LexOrder(Propagated):
    """The first half of the variables comes before the second, or equals it unless that is strict."""

    kind = "lex"
    strict: bool

    def allows(self, columns: Columns) -> Truths:
        allowed = np.full(columns.shape[1], not self.strict)
        for left, right in reversed(list(zip(*np.split(columns, 2), strict=True))):
            allowed = (left < right) | ((left == right) & allowed)
        return allowed

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .ordering import LexFilter

        return LexFilter(engine, number, self.strict)


@dataclass(eq=False)
class Unequal(Propagated):
    """The two halves of the variables differ somewhere. Each has two or more, and none faces itself."""

    kind = "difference"

    def allows(self, columns: Columns) -> Truths:
        return np.asarray(np.not_equal(*np.split(columns, 2)).any(axis=0))

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .ordering import DifferenceFilter

        return DifferenceFilter(engine, number)


@dataclass(eq=False)
class Resource(Propagated):
    """The variables are the tasks' origins, lengths and heights, and a capacity. No height is negative."""

    kind = "cumulative"

    def allows(self, columns: Columns) -> Truths:
        origins, lengths, heights = np.split(columns[:-1], 3)
        ends = origins + lengths
        loads = [(heights * ((origins <= time) & (time < ends))).sum(axis=0) for time in origins]
        return np.asarray(np.max(loads, axis=0) <= columns[-1])

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .time_table import TimeTable

        return TimeTable(engine, number)


@dataclass(eq=False)
class Tour(Propagated):
    """The variables are successors, and those that are not their own form one cycle. It needs a Distinct beside it."""

    kind = "circuit"
    start: int

    def allows(self, columns: Columns) -> Truths:
        successors = columns - self.start
        tuples = np.arange(columns.shape[1])
        outside = successors == np.arange(len(columns))[:, None]
        allowed = ~outside.all(axis=0)
        for one, other in combinations(successors, 2):
            allowed &= one != other
        node = outside.argmin(axis=0)
        for _ in successors:
            outside[node, tuples] = True
            node = successors[node, tuples]
        return np.asarray(allowed & outside.all(axis=0))

    def make_filter(self, engine: Engine, number: int) -> Filter:
        from .circuit import CircuitFilter

        return CircuitFilter(engine, number, self.start)
