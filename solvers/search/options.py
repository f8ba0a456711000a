"""How to search, whatever the propagator."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..core.engine import Engine
from ..core.nogoods import Nogoods
from ..core.propagator import Propagator
from ..errors import UsageError, suggestion
from ..plugins import load_installed
from .backtracking import RESTART_POLICIES, Backtracking
from .orders import RULES, ConflictHistory, RandomValues, SavedValues, ScoredOrder, ValueOrder, VariableOrder


def _scored(rule: str, engine: Engine, variables: Sequence[int] | None) -> VariableOrder:
    return ScoredOrder(engine, rule, variables)


def _blaming(rule: str, engine: Engine, variables: Sequence[int] | None) -> VariableOrder:
    from .blame import BlamingOrder

    return BlamingOrder(engine, rule, variables)


def _promising(engine: Engine) -> ValueOrder:
    from ..forward.promise import PromisingValues

    return PromisingValues(engine)


_BLAMING = ("dom/culprit", "dom/changes", "dom/rate", "rotating")
VARIABLE_ORDERS: dict[str, Callable[[Engine, Sequence[int] | None], VariableOrder]] = {
    **{rule: partial(_scored, rule) for rule in reversed(RULES)},
    "dom/chs": ConflictHistory,
    **{rule: partial(_blaming, rule) for rule in _BLAMING},
}
VALUE_ORDERS: dict[str, Callable[[Engine], ValueOrder]] = {
    "lowest": ValueOrder,
    "saved": SavedValues,
    "random": RandomValues,
    "promise": _promising,
}


def register_order(
    name: str, factory: Callable[[Engine, Sequence[int] | None], VariableOrder], replace: bool = False
) -> None:
    if name in VARIABLE_ORDERS and not replace:
        raise UsageError(f"there already is a variable order {name!r}")
    VARIABLE_ORDERS[name] = factory


def variable_orders() -> list[str]:
    load_installed()
    return list(VARIABLE_ORDERS)


class SearchOptions(NamedTuple):
    order: str = "dom/wdeg"
    values: str = "lowest"
    branching: str = "binary"
    restarts: str = "auto"
    """`auto` restarts only under an order that learns from failures, since any other would repeat itself."""
    last_conflict: bool = False

    def validated(self) -> SearchOptions:
        if self.order not in VARIABLE_ORDERS:
            load_installed()
        for what, chosen, known in (
            ("variable order", self.order, VARIABLE_ORDERS),
            ("value order", self.values, VALUE_ORDERS),
            ("branching", self.branching, ("binary", "d-way")),
            ("restart policy", self.restarts, ("auto", *RESTART_POLICIES)),
        ):
            if chosen not in known:
                raise UsageError(f"there is no {what} {chosen!r}{suggestion(chosen, known)}")
        return self

    @property
    def restart_policy(self) -> str:
        """With `auto` decided."""
        if self.restarts != "auto":
            return self.restarts
        return "geometric" if self.order in ("dom/wdeg", "dom/chs", *_BLAMING) else "none"

    def backtracking(
        self,
        propagator: Propagator,
        variables: Sequence[int] | None = None,
        nogoods: Nogoods | None = None,
        like: Backtracking | None = None,
    ) -> Backtracking:
        """A search that branches on the given variables, or on all, or by the very orders of another."""
        self.validated()
        return Backtracking(
            propagator,
            like.variables if like else VARIABLE_ORDERS[self.order](propagator.engine, variables),
            like.values if like else VALUE_ORDERS[self.values](propagator.engine),
            d_way=self.branching == "d-way",
            restarts=self.restart_policy,
            last_conflict=self.last_conflict,
            nogoods=nogoods,
        )
