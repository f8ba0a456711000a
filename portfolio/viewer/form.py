"""The form that starts another run: what it offers, and what it has to say of a choice."""

from __future__ import annotations

from collections.abc import Sequence

from portfolio.solvers import (
    Algorithm,
    Domain,
    Engine,
    Network,
    Option,
    Problem,
    SearchOptions,
    TreeSearch,
    UsageError,
    algorithms,
    build_solver,
    idle_options,
    resolve,
    variable_orders,
)

from ..auto.plans import is_library, policy_for
from ..auto.selection import Selection
from ..settings import Settings
from .choice import for_solving, solving_task
from .overview import Data


def form() -> Data:
    orders = variable_orders()

    def choices(option: Option) -> Sequence[str]:
        if option.overrides and option.name == "order":
            return orders
        return ("true", "false") if option.kind is bool else option.choices

    def described(algorithm: Algorithm) -> Data:
        options = [
            {
                "name": option.name,
                "help": option.help,
                "many": option.many,
                "default": "" if option.default is None else str(option.default).lower(),
                "choices": choices(option),
            }
            for option in algorithm.options
        ]
        return {"name": algorithm.name, "family": algorithm.family, "summary": algorithm.summary, "options": options}

    return {"orders": orders, "algorithms": [described(each) for each in algorithms()]}


def is_tree_search(settings: Settings) -> bool:
    """Builds the algorithm on a toy, which also raises UsageError for the slips that only building shows."""
    if settings.automatic or is_library(settings.algorithm):
        return False
    try:
        solver = build_solver(settings.algorithm, Engine(Network([Domain.between(0, 1)], ())), settings.search)
    except UsageError:
        raise
    except Exception:  # An extension may count on the real problem.
        return resolve(settings.algorithm)[0].solver is None
    solver.close()
    return isinstance(solver, TreeSearch)


def remarks(settings: Settings, problem: Problem) -> Data:
    """By field, what of it goes unused."""
    order = SearchOptions(order=settings.search.order)
    of_spec = idle_options(settings.algorithm, "solve")

    def heeds_order(spec: str) -> bool:
        return idle_options(spec, "solve", order) == idle_options(spec, "solve")

    if settings.automatic:
        settings = for_solving(settings)
        selection = Selection(settings.model, settings.budget(), settings.solvers or ())
        policy = policy_for(solving_task(problem), settings, selection, problem)
        arms = [each for each in policy.model.algorithms if each not in policy.absent | selection.commands]
    else:
        arms = [settings.algorithm]
    heeding = [each for each in arms if heeds_order(each)]
    if len(heeding) == len(arms):
        of_order = ""
    elif heeding:
        of_order = f"{order.order} is used only in the turns of {' | '.join(heeding)}. The others have their own order."
    else:
        of_order = f"{order.order} is not used: {settings.algorithm} has its own order."
    return {"spec": "; ".join(of_spec), "order": of_order}
