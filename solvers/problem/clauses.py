"""Formulas over 0 and 1 as clauses, without new variables, so that every count stays as it is.

A literal is a variable's number plus one, negated if the variable must be 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .constraint import Constraint, Intension, Table
from .expression import Call, Expression, Variable, variables_in

Clause: TypeAlias = frozenset[int]

GROWTH = 64
"""Literals of the clauses for each of the formula. A formula that would need more stays a predicate."""


class _TooLarge(Exception):
    pass


@lru_cache(maxsize=2**16)
def _falsifying(signs: tuple[bool, ...]) -> NDArray[np.int64]:
    return np.array([signs], dtype=np.int64)


def clause_of(literals: Sequence[int]) -> Constraint:
    """A table of one conflict. Clauses with the same signs share it, so that it is normalised once."""
    if not literals:
        return Intension(0, ())
    signs = tuple([literal < 0 for literal in literals])
    return Table([abs(literal) - 1 for literal in literals], _falsifying(signs), False)


def constraints_of(formula: Expression) -> Iterator[Constraint]:
    """Together they say what the formula does. All its variables have the values 0 and 1."""
    seen: set[Clause] = set()
    for part, wanted in _conjuncts(formula):
        part = part if wanted else Call("not", (part,))
        clauses = distributed(part, GROWTH * (1 + sum(1 for _ in variables_in(part))))
        if clauses is None:
            yield Intension.of(part)
        for clause in clauses or ():
            if clause not in seen:
                seen.add(clause)
                yield clause_of(sorted(clause, key=abs))


def distributed(formula: Expression, most: int) -> list[Clause] | None:
    """None if it computes with numbers, or if the clauses would have more than `most` literals."""
    try:
        # Most of the products that a real rule forms are tautologies or are subsumed, so the work may be more.
        clauses = _Distribution(16 * most).of(formula, True)
    except _TooLarge:
        return None
    return clauses if sum(map(len, clauses)) <= most else None


def covers(terms: Sequence[tuple[int, int]], bound: int, most: int) -> list[Clause] | None:
    """The clauses of `sum(weight * variable) <= bound`, or None past `most` literals. No variable may repeat.

    Each forbids a least set of terms that is too heavy.
    """
    bound -= sum(weight for weight, _ in terms if weight < 0)
    ranked = sorted([(-abs(weight), -number - 1 if weight > 0 else number + 1) for weight, number in terms if weight])
    rest = [*accumulate([-weight for weight, _ in reversed(ranked)], initial=0)][::-1]
    clauses = []
    pending: list[tuple[int, int, tuple[int, ...]]] = [(0, bound, ())]
    while pending:
        start, room, taken = pending.pop()
        if room < 0:
            clauses.append(frozenset(taken))
            if (most := most - len(taken)) < 0:
                return None
        elif rest[start] > room:
            weight, literal = ranked[start]
            pending += [(start + 1, room, taken), (start + 1, room + weight, (*taken, literal))]
    return clauses


def _conjuncts(formula: Expression) -> Iterator[tuple[Expression, bool]]:
    """Each with the truth that it must have."""
    pending = [(formula, True)]
    while pending:
        part, wanted = pending.pop()
        if type(part) is Call and part.operator == "not":
            pending.append((part.operands[0], not wanted))
        elif type(part) is Call and part.operator == ("and" if wanted else "or"):
            pending += [(operand, wanted) for operand in reversed(part.operands)]
        else:
            yield part, wanted


class _Distribution:
    def __init__(self, steps: int) -> None:
        self.steps = steps

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise _TooLarge

    def of(self, formula: Expression, wanted: bool) -> list[Clause]:
        self.spend(1)
        if isinstance(formula, Variable):
            return [frozenset((formula.number + 1 if wanted else -formula.number - 1,))]
        if not isinstance(formula, Call):
            return [] if bool(formula) == wanted else [frozenset()]
        operator, operands = formula
        if operator == "not":
            return self.of(operands[0], not wanted)
        if operator in ("and", "or"):
            parts = [self.of(operand, wanted) for operand in operands]
            is_conjunction = (operator == "and") == wanted
        elif operator == "imp":
            parts, is_conjunction = [self.of(operands[0], not wanted), self.of(operands[1], wanted)], not wanted
        elif operator == "iff" or (operator == "xor" and len(operands) == 2):
            is_conjunction = wanted == (operator == "iff")
            parts = [self.parity(*pair, equal=is_conjunction) for pair in pairwise(operands)]
        else:
            raise _TooLarge
        return [clause for part in parts for clause in part] if is_conjunction else self.either(parts)

    def parity(self, left: Expression, right: Expression, equal: bool) -> list[Clause]:
        halves = [self.either([self.of(left, truth), self.of(right, truth != equal)]) for truth in (False, True)]
        return halves[0] + halves[1]

    def either(self, parts: list[list[Clause]]) -> list[Clause]:
        common = frozenset[int]().union(*[part[0] for part in parts if len(part) == 1])
        self.spend(len(common))
        if any(-literal in common for literal in common):
            return []
        product = [common]
        for part in sorted((part for part in parts if len(part) != 1), key=len):
            self.spend(len(part) * sum(map(len, product)) + len(product) * sum(map(len, part)))
            opposed = [(clause, frozenset([-literal for literal in clause])) for clause in part]
            joined = [old | new for old in product for new, opposite in opposed if opposite.isdisjoint(old)]
            product = self.unsubsumed(joined)
        return product

    def unsubsumed(self, clauses: list[Clause]) -> list[Clause]:
        kept: list[Clause] = []
        shorter: list[Clause] = []
        for clause in sorted(dict.fromkeys(clauses), key=len):
            if kept and len(kept[-1]) < len(clause):
                shorter = kept.copy()
            self.spend(len(shorter) // 8)
            if not any(map(clause.issuperset, shorter)):
                kept.append(clause)
        return kept
