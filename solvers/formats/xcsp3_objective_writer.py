"""The XCSP3 form of an objective."""

from __future__ import annotations

from ..problem.expression import Call, Expression, Variable
from ..problem.objective import Objective
from .predicates import without_lone_operands
from .spelling import Spelling


def spell_objective(objective: Objective, spelling: Spelling) -> tuple[str, str]:
    """The constraint that states its limit, if it has one, and the `<objectives>`."""
    pairs: list[tuple[Expression, Expression]] = list(zip(objective.coefficients, objective.items, strict=True))
    pairs += [term for table in objective.tables for term in table.terms()]
    pairs = [_without_constant(*pair, spelling) for pair in pairs or [(0, 1)]]
    items = spelling.terms([without_lone_operands(item) for _, item in pairs])
    weights = [spelling.number(each) if isinstance(each, int) else spelling.term(each) for each, _ in pairs]
    parts = f"      <list> {items} </list>\n"
    if set(weights) != {"1"}:
        parts += f"      <coeffs> {' '.join(weights)} </coeffs>\n"
    tag = "maximize" if objective.maximise else "minimize"
    if weights == ["1"] and objective.kind == "sum":
        element = f"    <{tag}> {items} </{tag}>\n"
    else:
        element = f'    <{tag} type="{objective.kind}">\n{parts}    </{tag}>\n'
    limit = ""
    if objective.limit is not None:
        limit = (
            f"    <sum>\n{parts}      <condition> (lt,{spelling.number(objective.limit)}) </condition>\n    </sum>\n"
        )
    return limit, f"  <objectives>\n{element}  </objectives>\n"


def _without_constant(weight: Expression, item: Expression, spelling: Spelling) -> tuple[Expression, Expression]:
    """Solvers take no bare number for an item, so it becomes the weight of a test that always holds."""
    domains = spelling.problem.domains
    if not (isinstance(item, int) and isinstance(weight, int) and domains and domains[0].size):
        return weight, item
    return weight * item, Call("ge", (Variable(0), domains[0].lowest))
