"""Reading and writing problems and solutions. Each format's module is imported when it is first needed."""

from .loading import load
from .reading import InputWarning
from .solutions import Solution, load_solutions, objective_text, read_solution, solution_lines
from .writing import format_of, write

__all__ = [
    "InputWarning",
    "Solution",
    "format_of",
    "load",
    "load_solutions",
    "objective_text",
    "read_solution",
    "solution_lines",
    "write",
]
