"""Which variables are functions of others, and so may be replaced by those functions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence, Set

from ...core.budget import Budget
from ...problem.domain import Domain
from ...problem.expression import Variable
from .forms import ARITHMETIC, TESTS
from .parts import Fact
from .ranges import as_domain, is_bounded, span_of
from .walks import in_dependency_order, numbers_in


class Definitions:
    """`of` lists each after those that it reads. The facts that define nothing are `roots`."""

    def __init__(self, facts: Sequence[Fact], domains: list[Domain], decided: Set[int], budget: Budget) -> None:
        """No variable that is `decided` gets one."""
        self.domains = domains
        self.roots: list[Fact] = []
        self.inputs: dict[int, list[int]] = {}
        self._idle: dict[int, bool] = {}
        candidates: dict[int, Fact] = {}
        occurrences: list[int] = []
        for fact in facts:
            result = fact.result
            if type(result) is Variable and not (fact.half or result[0] in candidates or result[0] in decided):
                candidates[result[0]] = fact
                self.inputs[result[0]] = inputs = numbers_in(fact.form)
                occurrences += inputs
            else:
                self.roots.append(fact)
                occurrences += numbers_in(fact)
        budget.check()
        ordered, cyclic = in_dependency_order(self.inputs)
        self.of = {number: candidates[number] for number in ordered}
        self.roots += [candidates[number] for number in cyclic]
        self.uses = Counter(occurrences + cyclic)
        """How often a variable occurs, its definition left out."""

    def is_idle(self, number: int) -> bool:
        """Whether the variable has a definition that rules nothing out."""
        if (idle := self._idle.get(number)) is None:
            idle = self._idle[number] = number in self.of and self._is_idle(self.of[number], self.domains[number])
        return idle

    def _is_idle(self, fact: Fact, domain: Domain) -> bool:
        operator, operands = fact.form
        if operator in TESTS:
            return True
        if operator not in ARITHMETIC or operator == "pow":
            return False
        if operator in ("div", "mod") and (type(operands[1]) is Variable or not operands[1]):
            return False
        values = as_domain(span_of(fact.form, self.domains))
        return (values & domain).size == values.size and (operator != "mul" or is_bounded(values))
