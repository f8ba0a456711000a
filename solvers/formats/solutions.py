"""Solutions as solvers print them."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from ..core.budget import Budget
from ..errors import InputError
from ..limits import Limits
from ..problem.problem import Problem
from .reading import Reading
from .source import Source, name_of, read_text

if TYPE_CHECKING:
    from ..problem.objective import ObjectiveValue


class Solution(list[int]):
    """A code for each variable, as a solver gave them."""

    claimed: tuple[ObjectiveValue, ...] = ()
    """What the solver says that the objective is, in an `o` line, a `cost` attribute or JSON."""


def objective_text(value: ObjectiveValue) -> str:
    """As an `o` line has it."""
    return " ".join(map(str, value)) if isinstance(value, tuple) else str(value)


def solution_lines(
    problem: Problem,
    values: Sequence[int],
    *,
    optimal: bool = False,
    one_line: bool = False,
    free: Collection[int] = (),
) -> list[str]:
    """The competition's `v` lines for a code for each variable, in the words of the problem's own file.

    An instantiation leaves out the variables that are `free` to take any value.
    """
    if problem.is_formula:
        return [" ".join(["v", *_literals(problem, values)])]
    texts = problem.written_symbols
    words = [_word(texts[value]) if value in texts else str(value) for value in values]
    if problem.format == "xcsp2":
        return [f"v {' '.join(words)}"]
    listed: Sequence[str] = problem.written_names
    if free:
        kept = [variable for variable in range(len(listed)) if variable not in free]
        listed, words = [listed[variable] for variable in kept], [words[variable] for variable in kept]
    names = " ".join(map(_word, listed))
    attributes = 'type="solution"'
    if problem.objective is not None:
        cost = objective_text(problem.objective.value(values))
        attributes = f'type="{"optimum" if optimal else "solution"}" cost="{cost}"'
    parts = [f"<list> {_escaped(names)} </list>", f"<values> {_escaped(' '.join(words))} </values>"]
    if one_line:
        return [f"v <instantiation {attributes}> {' '.join(parts)} </instantiation>"]
    return [f"v <instantiation {attributes}>", *(f"v   {part}" for part in parts), "v </instantiation>"]


def _literals(problem: Problem, values: Sequence[int]) -> list[str]:
    if problem.shows_names:
        atoms = [_word(name, signed=True) for name in problem.names]
    elif problem.objective is not None:
        return ["".join(map(str, values))]  # As in the MaxSAT Evaluations.
    else:
        atoms = list(map(str, range(1, len(values) + 1)))
    return [*(atom if value else f"-{atom}" for atom, value in zip(atoms, values, strict=True)), "0"]


def _word(text: str, signed: bool = False) -> str:
    """In quotes, if it would otherwise read as something else."""
    if (
        text.isprintable()
        and not (signed and text.startswith("-"))
        and not re.search(r'\s|^"|^[-+]?[0-9]*$|^\*$', text)
    ):
        return text
    import json

    return json.dumps(text)


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def read_solution(problem: Problem, text: str) -> list[int]:
    """A code for each variable, from `v` lines, an `<instantiation>` or JSON. Of several solutions, the last."""
    from .solution_reader import SolutionReader

    return SolutionReader(problem, Reading("solution", Limits(), Budget())).read(text)[-1]


def load_solutions(problem: Problem, source: Source, *, limits: Limits | None = None) -> list[Solution]:
    """Every solution in a solver's output, which is a path, a stream or "-". They are read, not judged."""
    from .solution_reader import SolutionReader

    reading = Reading(name_of(source), limits or Limits(), Budget())
    with reading.locating_errors():
        text = read_text(source, reading).decode()
        if not text.strip():
            raise InputError("the file is empty")
        return SolutionReader(problem, reading).read(text)
