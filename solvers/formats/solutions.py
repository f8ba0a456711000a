"""Solutions as solvers print them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..core.budget import Budget
from ..errors import InputError
from ..limits import Limits
from ..problem.problem import Problem
from .reading import Reading
from .source import Source, name_of, read_text


def solution_lines(problem: Problem, values: Sequence[int]) -> list[str]:
    """The competition's `v` lines for a code for each variable, in the words of the problem's own file."""
    if problem.format == "cnf":
        return [" ".join(["v", *(str(number if value else -number) for number, value in enumerate(values, 1)), "0"])]
    texts = problem.written_symbols
    words = " ".join([_word(texts[value]) if value in texts else str(value) for value in values])
    if problem.format == "xcsp2":
        return [f"v {words}"]
    names = " ".join(map(_word, problem.written_names))
    return [
        'v <instantiation type="solution">',
        f"v   <list> {_escaped(names)} </list>",
        f"v   <values> {_escaped(words)} </values>",
        "v </instantiation>",
    ]


def _word(text: str) -> str:
    """Only a problem stated in Python can have text that needs quotes."""
    if text.isprintable() and not re.search(r'\s|^"|^[-+]?[0-9]*$|^\*$', text):
        return text
    import json

    return json.dumps(text)


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def read_solution(problem: Problem, text: str) -> list[int]:
    """A code for each variable, from `v` lines, an `<instantiation>` or JSON. Of several solutions, the last."""
    from .solution_reader import SolutionReader

    return SolutionReader(problem, Reading("solution", Limits(), Budget())).read(text)[-1]


def load_solutions(problem: Problem, source: Source, *, limits: Limits | None = None) -> list[list[int]]:
    """Every solution in a solver's output, which is a path, a stream or "-". They are read, not judged."""
    from .solution_reader import SolutionReader

    reading = Reading(name_of(source), limits or Limits(), Budget())
    with reading.locating_errors():
        text = read_text(source, reading).decode()
        if not text.strip():
            raise InputError("the file is empty")
        return SolutionReader(problem, reading).read(text)
