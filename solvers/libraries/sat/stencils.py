"""The clauses of one constraint, made once and stamped out for all that differ from it only in their variables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from .formula import TRUE, Formula
from .integers import Bits, Integer
from .predicates import Encoder

Source: TypeAlias = Callable[[Integer], Sequence[int]]


class _Slot(Integer):
    """Stands for a variable. Its literals come without clauses, since the real variable has those."""

    __slots__ = ("uses",)

    def __init__(self, formula: Formula, values: Sequence[int]) -> None:
        super().__init__(formula, values)
        self.uses: list[tuple[Source, list[int]]] = [(Integer.order, self.order())] if self.size == 2 else []

    def _use(self, source: Source, literals: list[int]) -> list[int]:
        self.uses.append((source, literals))
        return literals

    def order(self) -> list[int]:
        if self._order is None:
            self._order = self._use(Integer.order, [TRUE, *self.formula.literals(self.size - 1)])
        return self._order

    def direct(self) -> list[int]:
        if self._direct is None:
            self._direct = self._use(Integer.direct, self.formula.literals(self.size))
        return self._direct

    def bits(self) -> Bits:
        if self._bits is None and self.size > 2:
            literals = self.formula.literals((self.highest - self.lowest).bit_length())
            self._bits = self.lowest, self._use(lambda integer: integer.bits()[1], literals)
        return super().bits()


class Stencil:
    def __init__(self, model: Sequence[Integer], encode: Callable[[Encoder], None]) -> None:
        """`encode` states the constraint on variables numbered from 0, which have the values of the `model`."""
        outer = model[0].formula
        self._pattern = pattern = Formula(outer.limit)
        pattern.allowance = outer.allowance
        slots = [_Slot(pattern, each.values) for each in model]
        encode(Encoder(pattern, slots))
        # Each use is a run of the pattern's variables. Those between the runs are its own.
        self._runs: list[tuple[int, int, Source, int]] = []
        end = TRUE + 1
        uses = [(literals, place, source) for place, slot in enumerate(slots) for source, literals in slot.uses]
        for literals, place, source in sorted(uses, key=lambda use: use[0][-1]):
            skipped = int(literals[0] == TRUE)
            self._runs.append((literals[skipped] - end, place, source, skipped))
            end = literals[-1] + 1
        self._rest = pattern.variables + 1 - end
        self.helpers = self._rest + sum(run[0] for run in self._runs)
        """How many variables of its own each copy has."""
        self.size = pattern.size - (pattern.variables - TRUE) + self.helpers

    def stamp(self, integers: Sequence[Integer]) -> None:
        formula = integers[0].formula
        literals = [0, TRUE]
        for own, place, source, skipped in self._runs:
            if own:
                literals += formula.literals(own)
            literals += source(integers[place])[skipped:]
        if self._rest:
            literals += formula.literals(self._rest)
        formula.stamp(self._pattern, literals)
