"""Problems and the algorithms that solve them."""

from .catalogue.registry import build_solver
from .core.budget import Budget, Stopped
from .core.engine import Engine
from .errors import InputError, UnsupportedError, UsageError
from .problem.network import Refuted
from .problem.normalise import normalise
from .problem.problem import Problem
from .search.options import SearchOptions

__all__ = ["Budget", "InputError", "Problem", "Stopped", "UnsupportedError", "UsageError", "count_solutions"]


def count_solutions(problem: Problem, algorithm: str = "ct") -> int:
    try:
        return build_solver(algorithm, Engine(normalise(problem)), SearchOptions()).count()
    except Refuted:
        return 0
