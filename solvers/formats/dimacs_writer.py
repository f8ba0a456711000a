"""Write DIMACS CNF or WCNF, for a problem whose values are 0 and 1: without new variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, product

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..limits import Limits
from ..problem.constraint import STAR
from ..problem.expression import Call, Expression, Variable, substitute, variables_in
from ..problem.listing import MOST_ASSIGNMENTS
from ..problem.objective import CostTable
from ..problem.problem import Problem
from ..problem.terms import evaluate
from .clausal import clauses_of, unit_clauses
from .legend import legend_of
from .penalties import Penalty, cannot_state, penalties_of
from .tables import Tables


def write_cnf(problem: Problem, limits: Limits, budget: Budget) -> Iterator[str]:
    if problem.objective is not None:
        raise UnsupportedError("CNF cannot state an objective; write WCNF or XCSP3, or drop it with --ignore-objective")
    clauses = _clauses(problem, limits, budget)
    yield from _opening(problem, f"p cnf {len(problem.names)} {len(clauses)}\n")
    yield from clauses


def write_wcnf(problem: Problem, limits: Limits, budget: Budget) -> Iterator[str]:
    """With a header, since only that keeps variables that are in no clause."""
    weighted: list[tuple[int | None, str]] = [(None, clause) for clause in _clauses(problem, limits, budget)]
    if problem.objective is not None:
        costs = penalties_of(problem, problem.objective, "WCNF")
        if costs.limit is not None:
            raise cannot_state("WCNF", "a limit on the total cost")
        weighted.append((costs.constant, "0\n"))
        parts: list[Penalty | CostTable] = [*costs.terms, *costs.tables]
        for part in parts:
            weighted += _soft_clauses(part, problem, budget)
    weighted = [(weight, clause) for weight, clause in weighted if weight != 0]
    top = 1 + sum(weight or 0 for weight, _ in weighted)
    yield from _opening(problem, f"p wcnf {len(problem.names)} {len(weighted)} {top}\n")
    yield from (f"{weight or top} {clause}" for weight, clause in weighted)


def _forbidding(cells: Iterable[tuple[int, int]]) -> str:
    return "".join([f"{-number - 1 if value else number + 1} " for number, value in cells if value != STAR]) + "0\n"


def _conjunction(term: Expression) -> list[tuple[int, int]] | None:
    """The variables and values that make it 1, if it is a conjunction of literals."""
    match term:
        case Variable(number):
            return [(number, 1)]
        case Call("not", (Variable(number),)):
            return [(number, 0)]
        case Call("and", operands):
            parts = list(map(_conjunction, operands))
            return None if None in parts else [cell for part in parts for cell in part or ()]
    return None


def _soft_clauses(part: Penalty | CostTable, problem: Problem, budget: Budget) -> Iterator[tuple[int | None, str]]:
    """A clause for each assignment, with its cost. One that divides by zero is hard, which is the weight None."""
    if isinstance(part, Penalty) and part.weight > 0 and not part.shift and (cells := _conjunction(part.term)):
        yield part.weight, _forbidding(cells)
        return
    scope = tuple(dict.fromkeys(variables_in(part.term) if isinstance(part, Penalty) else part.scope))
    if 2 ** len(scope) > MOST_ASSIGNMENTS:
        raise cannot_state("WCNF", f"a term of the objective that has {len(scope)} variables")
    for row in product(*[problem.domains[number] for number in scope]):
        budget.check()
        values = dict(zip(scope, row, strict=True))
        if isinstance(part, CostTable):
            yield part.costs.get(tuple([values[n] for n in part.scope]), part.default), _forbidding(values.items())
            continue
        try:
            cost = part.weight * evaluate(substitute(part.term, values), ()) + part.shift
        except ZeroDivisionError:
            cost = None
        yield cost, _forbidding(values.items())


def _clauses(problem: Problem, limits: Limits, budget: Budget) -> list[str]:
    tables = Tables(problem, limits, budget)
    stated = (clause for each in problem.constraints for clause in clauses_of(each, tables, "CNF"))
    return [" ".join([*map(str, clause), "0\n"]) for clause in chain(unit_clauses(problem, "CNF"), stated)]


def _opening(problem: Problem, header: str) -> Iterator[str]:
    if names := {f"x{number}": name for number, name in enumerate(problem.names, 1) if name != f"x{number}"}:
        yield f"c {legend_of(names, {})}\n"
    # Other tools for feature models look for the names in such lines.
    labels = {n: " ".join(name.split()) for n, name in enumerate(problem.names)} if problem.feature_tree else {}
    labels |= problem.labels
    yield from (f"c {number + 1} {label}\n" for number, label in labels.items() if label != f"x{number + 1}")
    yield header
    projection, weights = problem.counting
    if projection is not None:
        yield f"c p show {''.join(f'{number + 1} ' for number in projection)}0\n"
    for (number, value), weight in (weights or {}).items():
        yield f"c p weight {number + 1 if value else -number - 1} {weight} 0\n"
