"""Read the solutions in a solver's output."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product

from ..errors import InputError, suggestion
from ..problem.arrays import arrays_of, shape_of
from ..problem.problem import Problem
from .reading import INTEGER, Reading, quoted
from .xcsp3_names import Names, slices_of

_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


class SolutionReader:
    def __init__(self, problem: Problem, reading: Reading) -> None:
        self.problem = problem
        self.reading = reading
        self.codes = reading.symbols.codes = {text: code for code, text in problem.symbols.items()}
        self.numbers = {name: number for number, name in enumerate(problem.written_names)} | problem.numbers

    @cached_property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        inferred = {name: shape_of(cells) for name, cells in arrays_of(self.problem.written_names).items()}
        return inferred | self.problem.shapes

    @cached_property
    def constrained(self) -> set[int]:
        return {variable for constraint in self.problem.constraints for variable in constraint.scope}

    def read(self, text: str) -> list[list[int]]:
        text = _COLOUR.sub("", text).lstrip("\ufeff").strip()
        if text.startswith("{"):
            return [self.complete(self.from_mapping(each)) for each in _json_solutions(text)]
        lines = [line.strip() for line in text.split("\n")]
        marked = [line[1:] for line in lines if line.split(maxsplit=1)[:1] == ["v"]]
        status = next((line for line in lines if re.match(r"(s +)?(UNSAT|UNKNOWN|UNSUPPORTED)", line)), None)
        content = "\n".join(marked or [line for line in lines if not re.match(r"[csdo] |c$|SAT(ISFIABLE)?$", line)])
        if not marked and (status or not content):
            raise InputError(
                "there is no solution to check" + (f": the output says {quoted(status)}" if status else "")
            )
        if "<instantiation" in content:
            found = [self.from_instantiation(each) for each in content.split("<instantiation")[1:]]
        elif self.problem.format == "cnf":
            found = list(self.from_literals(content.split()))
        else:
            found = list(self.from_values(_WORD.findall(content)))
        return [self.complete(each) for each in found]

    def number(self, name: str) -> int:
        if name not in self.numbers:
            raise InputError(f"the problem has no variable {quoted(name)}{suggestion(name[:60], self.numbers)}")
        return self.numbers[name]

    def code(self, word: str) -> int:
        if INTEGER.fullmatch(word):
            return self.reading.integer(word)
        word = _unquoted(word)
        if word not in self.codes:
            raise InputError(f"{quoted(word)} is no value of the problem{suggestion(word[:60], self.codes)}")
        return self.codes[word]

    def complete(self, pairs: Iterable[tuple[int, int]]) -> list[int]:
        """Solvers leave out variables that are in no constraint, so those get their first value."""
        given: dict[int, int] = {}
        for variable, value in pairs:
            if given.setdefault(variable, value) != value:
                raise InputError(f"the solution gives {self.problem.names[variable]} two values")
        for variable, domain in enumerate(self.problem.domains):
            if variable not in given:
                if variable in self.constrained or not domain.size:
                    raise InputError(f"the solution gives no value to {self.problem.names[variable]}")
                given[variable] = domain.lowest
        return [given[variable] for variable in range(len(given))]

    def from_mapping(self, solution: object) -> Iterator[tuple[int, int]]:
        if not isinstance(solution, dict):
            raise InputError("there is no solution to check: the JSON has no object of names and values")
        for name, value in solution.items():
            if not isinstance(value, int | str):
                raise InputError(f"the value of {quoted(name)} is neither an integer nor text")
            known = isinstance(value, str) and value in self.codes
            word = value if isinstance(value, str) else str(int(value))
            yield self.number(name), self.codes[word] if known else self.code(word)

    def from_instantiation(self, text: str) -> list[tuple[int, int]]:
        parts = [re.search(rf"<{tag}\s*>([^<]*)</{tag}\s*>", text) for tag in ("list", "values")]
        if parts[0] is None or parts[1] is None:
            raise InputError("an <instantiation> needs a <list> and <values>")
        listed, words = (_WORD.findall(html.unescape(part[1])) for part in (parts[0], parts[1]))
        variables = [variable for word in listed for variable in self.cells(_unquoted(word))]
        words = Names(self.reading).unrepeated(words)
        if len(words) != len(variables):  # Some solvers give undefined cells a star, and some nothing.
            variables = [variable for variable in variables if variable is not None]
        if len(words) != len(variables):
            raise InputError(f"the <instantiation> has {len(variables)} variables and {len(words)} values")
        pairs = zip(variables, words, strict=True)
        return [(variable, self.code(word)) for variable, word in pairs if variable is not None and word != "*"]

    def cells(self, word: str) -> list[int | None]:
        array = word.partition("[")[0]
        if word in self.numbers or not word.endswith("]") or array not in self.shapes:
            return [self.number(word)]
        where = slices_of(word, self.shapes[array], self.reading)
        ranges = [range(each.start, each.stop) if isinstance(each, slice) else [each] for each in where]
        cells = [self.numbers.get(array + "".join(f"[{i}]" for i in index)) for index in product(*ranges)]
        self.reading.spend(len(cells))
        return cells

    def from_literals(self, words: list[str]) -> Iterator[list[tuple[int, int]]]:
        pairs: list[tuple[int, int]] = []
        for literal in map(self.reading.integer, words if words[-1:] == ["0"] else [*words, "0"]):
            if abs(literal) > len(self.problem.names):
                raise InputError(f"the literal {literal} is past the formula's {len(self.problem.names)} variables")
            if literal:
                pairs.append((abs(literal) - 1, int(literal > 0)))
            else:
                yield pairs
                pairs = []

    def from_values(self, words: list[str]) -> Iterator[list[tuple[int, int]]]:
        count = len(self.problem.names)
        if (len(words) % count or not words) if count else words:
            raise InputError(f"the solution has {len(words)} values, but the problem has {count} variables")
        for start in range(0, len(words) or 1, count or 1):
            yield list(enumerate(map(self.code, words[start : start + count])))


def _unquoted(word: str) -> str:
    try:
        return str(json.loads(word)) if word.startswith('"') else word
    except ValueError:
        return word


def _json_solutions(text: str) -> list[object]:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is malformed: {error}") from None
    if isinstance(content.get("solutions"), list) and content["solutions"]:
        return list(content["solutions"])
    # A variable may itself be called "solution", but then its value is a number or text.
    return [content if isinstance(content.get("solution", 0), int | str) else content["solution"]]
