"""What a FlatZinc model says beside its constraints. None of it changes the solutions."""

from __future__ import annotations

from typing import NamedTuple

from .nodes import Expression

VARIABLE_RULES = (
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
)
VALUE_RULES = ("indomain_min", "indomain_max", "indomain_middle", "indomain_median", "indomain_random")


class Phase(NamedTuple):
    """Variables to fix before those of later phases, and the rules for choosing one and its value."""

    variables: tuple[int, ...]
    variable_rule: str = "input_order"
    value_rule: str = "indomain_min"


class Output(NamedTuple):
    """A variable or an array to print."""

    name: str
    terms: tuple[Expression, ...]
    index_sets: tuple[tuple[int, int], ...]
    """An array has one for each dimension."""
    boolean: bool


class Annotations(NamedTuple):
    phases: tuple[Phase, ...]
    decisions: int
    """The variables from this number on follow from the earlier ones."""
    outputs: tuple[Output, ...] = ()
    assumed_bounds: tuple[tuple[int, int], ...] = ()
    """Pairs of a variable and an end of its domain that the reader chose, since the model has none."""
