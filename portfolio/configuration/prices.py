"""What values cost. Prices are kept as whole numbers of their smallest decimal place, so that sums are exact."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

from portfolio.solvers import Domain, Problem, UsageError

from ..constraints import minimize
from ..settings import Value

Prices: TypeAlias = Mapping[str, Mapping[Any, float] | float]
"""By name and value. A number in place of the values is the price of having a feature."""

MOST_PLACES = 6


def _decimal(price: Any, name: str, value: Value) -> Decimal:
    is_number = isinstance(price, Real | Decimal) and not isinstance(price, bool)
    if not (is_number and price == price and abs(price) < 2**53):
        raise UsageError(f"the price of {name} = {value} must be a number of at most 15 digits, not {price!r:.40}")
    return Decimal(int(price)) if price == int(price) else round(Decimal(repr(float(price))), MOST_PLACES).normalize()


class PriceList:
    def __init__(self, problem: Problem, prices: Prices) -> None:
        if not callable(getattr(prices, "items", None)):
            raise UsageError("the prices must map each name to the prices of its values")
        self._problem = problem
        found: dict[tuple[int, int], Decimal] = {}
        for name, given in prices.items():
            if not hasattr(given, "items") and problem.values(name).truth(True) is None:
                raise UsageError(f"{name} is neither true nor false, so its price needs a value")
            for value, price in given.items() if hasattr(given, "items") else [(True, given)]:
                found[problem.encode(name, value)] = _decimal(price, name, value)
        self._places = max([0, *(-int(price.as_tuple().exponent) for price in found.values())])
        self.units: dict[int, dict[int, int]] = {}
        """By variable and code, without those that are 0."""
        for (variable, code), price in found.items():
            if price:
                self.units.setdefault(variable, {})[code] = int(price.scaleb(self._places))

    def amount(self, units: Any) -> Any:
        """An integer if all prices are."""
        return units / 10**self._places if self._places and units is not None else units

    def priced(self, domains: Sequence[Domain]) -> Problem:
        """The problem of finding the cheapest product within these domains."""
        problem = self._problem
        weights: dict[str, Any] = {}
        for variable, units in self.units.items():
            is_weight = problem.domains[variable] == Domain.between(0, 1) and 0 not in units
            by_value = {problem.decode(variable, code): each for code, each in units.items()}
            weights[problem.names[variable]] = units[1] if is_weight else by_value
        named = dict(zip(problem.names, problem.domains, strict=True))
        whole = Problem(named, objective=minimize(weights), symbols=problem.symbols)
        return whole.restated(domains, problem.constraints)
