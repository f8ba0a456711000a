"""Problems and the algorithms that solve them."""

from .catalogue.registry import build_solver
from .core.budget import Budget, Stopped
from .core.engine import Engine
from .errors import InputError, UnsupportedError, UsageError
from .formats import InputWarning, load, load_solutions, solution_lines, write
from .limits import Limits
from .problem.network import Refuted
from .problem.normalise import normalise
from .problem.problem import Problem
from .search.options import SearchOptions

__all__ = [
    "Budget",
    "InputError",
    "InputWarning",
    "Limits",
    "Problem",
    "Stopped",
    "UnsupportedError",
    "UsageError",
    "count_solutions",
    "load",
    "load_solutions",
    "solution_lines",
    "write",
]


def count_solutions(problem: Problem, algorithm: str = "ct") -> int:
    try:
        return build_solver(algorithm, Engine(normalise(problem)), SearchOptions()).count()
    except Refuted:
        return 0
