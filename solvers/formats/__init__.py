"""Reading and writing problems and solutions. Each format's module is imported when it is first needed."""

from .loading import load
from .reading import InputWarning
from .solutions import load_solutions, read_solution, solution_lines
from .writing import write

__all__ = ["InputWarning", "load", "load_solutions", "read_solution", "solution_lines", "write"]
