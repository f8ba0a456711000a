"""The `annotated` algorithm: depth-first search in the order that a MiniZinc model asks for."""

from __future__ import annotations

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.engine import Engine
from .backtracking import Backtracking
from .guidance import GuidedValues
from .options import SearchOptions
from .orders import ScoredOrder, ValueOrder
from .phases import PhasedValues, PhasedVariables
from .solver import TreeSearch


class AnnotatedSearch(TreeSearch):
    """Hints guide only the variables that the annotation leaves out."""

    def __init__(self, engine: Engine, search: SearchOptions, algorithm: Spec) -> None:
        propagator = build_propagator(algorithm, engine)
        super().__init__(propagator, search)
        if engine.network.annotations and (phases := engine.network.annotations.phases):
            rest = ScoredOrder(engine, "dom/wdeg")
            # A fixed order fails in the same few places, which would mislead the searches that share the weights.
            rest.detach_weights()
            values = PhasedValues(phases, GuidedValues(self.guidance, ValueOrder(engine)))
            self.search = Backtracking(propagator, PhasedVariables(phases, rest), values)
            self._guided = True
