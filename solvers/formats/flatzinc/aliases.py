"""Equal variables become one, fixed ones become values, and tests against a constant go into the domains."""

from __future__ import annotations

from ...problem.domain import Domain
from ...problem.expression import Variable
from ...problem.walks import as_variables
from ..reading import Reading
from .parts import ENDLESS, Item, Model, Term
from .walks import replaced

_EQUATIONS = ("bool2int", "int_eq", "bool_eq")
_ABSORBED = frozenset({*_EQUATIONS, "int_le", "int_lt", "int_ne", "set_in"})


def merge_aliases(model: Model, reading: Reading) -> None:
    """A variable that is replaced keeps its number, and counts as introduced."""
    classes = _Classes(model.domains)
    items = [item for item in model.items if item.name not in _ABSORBED or not classes.absorb(item)]
    leaders = list(map(classes.leader, range(len(model.domains))))
    terms: list[Term] = [*as_variables(leaders)]
    fixed = [number for number, leader in enumerate(leaders) if model.domains[leader].size == 1]
    for number in fixed:
        terms[number] = model.domains[leaders[number]].lowest
    aliases = [number for number, leader in enumerate(leaders) if leader != number]
    if fixed or aliases:
        for start in range(0, len(items), 4096):
            reading.budget.check()
            items[start : start + 4096] = replaced(tuple(items[start : start + 4096]), terms)
        model.outputs = list(replaced(tuple(model.outputs), terms))
        model.objective, model.search = replaced((model.objective, model.search), terms)
        model.introduced -= {leaders[number] for number in aliases if number not in model.introduced}
        model.introduced.update(aliases)
    model.items = items


class _Classes:
    def __init__(self, domains: list[Domain]) -> None:
        self.domains = domains
        self.parents = list(range(len(domains)))

    def leader(self, number: int) -> int:
        parents = self.parents
        while parents[number] != number:
            parents[number] = parents[parents[number]]
            number = parents[number]
        return number

    def absorb(self, item: Item) -> bool:
        """One that would empty a domain stays, so that it can be blamed."""
        left, right = item.arguments
        if type(left) is Variable and type(right) is Variable:
            if item.name not in _EQUATIONS:
                return False
            first, second = sorted((self.leader(left.number), self.leader(right.number)))
            if merges := self.narrow(first, self.domains[second]):
                self.parents[second] = first
            return merges
        if type(left) is Variable:
            return self.narrow(self.leader(left.number), _allowed(item.name, right, above=False))
        return type(right) is Variable and self.narrow(self.leader(right.number), _allowed(item.name, left, above=True))

    def narrow(self, number: int, allowed: Domain) -> bool:
        domain = self.domains[number]
        if domain != allowed and (domain := domain & allowed).size:
            self.domains[number] = domain
        return bool(domain.size)


def _allowed(name: str, operand: int | Domain, above: bool) -> Domain:
    if isinstance(operand, Domain):
        return operand
    if name in _EQUATIONS:
        return Domain.between(operand, operand)
    if name == "int_ne":
        return Domain([(-ENDLESS, operand - 1), (operand + 1, ENDLESS)])
    gap = name == "int_lt"
    return Domain.between(operand + gap, ENDLESS) if above else Domain.between(-ENDLESS, operand - gap)
