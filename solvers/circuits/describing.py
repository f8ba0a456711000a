"""Which residual stands for each constraint."""

from __future__ import annotations

from ..core.engine import Engine
from ..lowering.network import Forbidden, NormalConstraint, Starred, Tabulated
from .residuals import (
    DistinctResidual,
    LookupResidual,
    Residual,
    Residuals,
    SumResidual,
    TableResidual,
    TallyResidual,
)

LONGEST_SCANNED_PAIRS = 256
"""A binary table can only be found to hold throughout, which is seldom so for a long one and not worth its scan."""


def residuals_of(engine: Engine) -> Residuals:
    """For the constraints as `default_propagator` filters them."""
    owner = Residuals(engine)
    for constraint in engine.network.constraints:
        scope = constraint.scope
        if isinstance(constraint, Tabulated):
            relation = constraint.relation
            conflicts = relation.space - relation.count
            if len(scope) == 2 and min(conflicts, relation.count) > LONGEST_SCANNED_PAIRS:
                Residual(owner, scope, consistent=True)
            elif conflicts < relation.count:
                TableResidual(owner, scope, relation.conflicts, supports=False)
            else:
                TableResidual(owner, scope, relation.tuples, supports=True)
        elif isinstance(constraint, Forbidden):
            TableResidual(owner, scope, constraint.rows, supports=False)
        elif isinstance(constraint, Starred):
            TableResidual(owner, scope, constraint.rows, supports=True, starred=True)
        else:
            _global_residual(owner, constraint)
    return owner


def _global_residual(owner: Residuals, constraint: NormalConstraint) -> Residual:
    from ..globals.normal import Linear
    from ..globals.propagated import Distinct, Extremum, Lookup, Occurrences, Variety

    scope = constraint.scope
    match constraint:
        case Linear(_, coefficients, lowest, highest, differs):
            return SumResidual(owner, scope, coefficients, lowest, highest, differs)
        case Distinct():
            return DistinctResidual(owner, scope)
        case Occurrences(variables, length, classes):
            return TallyResidual(owner, scope, variables, length, classes)
        case Variety(variables) | Extremum(variables):
            return TallyResidual(owner, scope, variables, len(variables) - 1)
        case Lookup(variables, start):
            return LookupResidual(owner, scope, variables, start)
    return Residual(owner, scope)
