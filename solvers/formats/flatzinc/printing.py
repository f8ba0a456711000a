"""Solutions as MiniZinc reads them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...problem.annotations import Output
from ...problem.constraint import Table
from ...problem.problem import Problem
from ...problem.terms import evaluate_all
from .walks import numbers_in


def _outputs(problem: Problem) -> tuple[Output, ...]:
    return problem.annotations.outputs if problem.annotations else ()


def flatzinc_solution(problem: Problem, values: Sequence[int]) -> str:
    """A line for each variable or array that the model shows."""
    lines = []
    for name, terms, index_sets, boolean in _outputs(problem):
        text = ", ".join([("false", "true")[each] if boolean else str(each) for each in evaluate_all(terms, values)])
        if index_sets:
            text = f"array{len(index_sets)}d({''.join(f'{low}..{high}, ' for low, high in index_sets)}[{text}])"
        lines.append(f"{name} = {text};\n")
    return "".join(lines)


def without_solution(problem: Problem, values: Sequence[int]) -> Problem | None:
    """The problem whose solutions all print otherwise. None if nothing that is printed can vary."""
    if not (shown := sorted(set(numbers_in(_outputs(problem))))):
        return None
    row = np.array([[values[number] for number in shown]], dtype=np.int64)
    return problem.restated(problem.domains, [*problem.constraints, Table(shown, row, supports=False)])
