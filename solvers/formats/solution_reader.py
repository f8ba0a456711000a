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
from ..problem.objective import ObjectiveValue
from ..problem.problem import Problem
from .reading import INTEGER, Reading, quoted
from .solutions import Solution
from .xcsp3_names import Names, slices_of

_WORD = re.compile(r'-?"(?:[^"\\]|\\.)*"|\S+')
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
        objective = self.problem.objective
        return set(objective.scope if objective else ()).union(*[each.scope for each in self.problem.constraints])

    def read(self, text: str) -> list[Solution]:
        text = _COLOUR.sub("", text).lstrip("\ufeff").strip()
        if text.startswith("{"):
            return self.from_json(text)
        lines = [line.strip() for line in text.split("\n")]
        marked = [line[1:] for line in lines if line.split(maxsplit=1)[:1] == ["v"]]
        status = next((line for line in lines if re.match(r"(s +)?(UNSAT|UNKNOWN|UNSUPPORTED)", line)), None)
        content = "\n".join(marked or [line for line in lines if not re.match(r"[csdo] |c$|SAT(ISFIABLE)?$", line)])
        if not marked and (status or not content):
            raise InputError(
                "there is no solution to check" + (f": the output says {quoted(status)}" if status else "")
            )
        if "<instantiation" in content:
            solutions = [self.with_cost(each) for each in content.split("<instantiation")[1:]]
        else:
            read = self.from_literals if self.problem.is_formula else self.from_values
            solutions = [self.complete(each) for each in read(_WORD.findall(content))]
        # A solver may print each solution, or only the last of those that it announces.
        announced = [line[1:] for line in lines if line.split(maxsplit=1)[:1] == ["o"]]
        paired = announced if len(announced) == len(solutions) else announced[-1:]
        for solution, cost in zip(reversed(solutions), reversed(paired), strict=False):
            solution.claimed += self.claims(cost)
        return solutions

    def claims(self, text: str) -> tuple[ObjectiveValue, ...]:
        """Some solvers put the time after the value."""
        objective = self.problem.objective
        if objective is None:
            return ()
        count = len(objective.items) if objective.kind == "lex" else 1
        words = re.findall(r"[^][\s(),]+", text)[:count]
        if len(words) < count or not all(len(word) < 1000 and INTEGER.fullmatch(word) for word in words):
            wanted = "an integer" if count == 1 else f"{count} integers"
            raise InputError(f"the objective's value must be {wanted}, not {quoted(text.strip())}")
        return (tuple(map(int, words)) if objective.kind == "lex" else int(words[0]),)

    def with_cost(self, instantiation: str) -> Solution:
        solution = self.complete(self.from_instantiation(instantiation))
        if cost := re.match(r"""[^>]*?\bcost\s*=\s*["']([^"'>]*)""", instantiation):
            solution.claimed = self.claims(cost[1])
        return solution

    def from_json(self, text: str) -> list[Solution]:
        try:
            content = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"the JSON is malformed: {error}") from None
        if isinstance(content.get("solutions"), list) and content["solutions"]:
            return [self.complete(self.from_mapping(each)) for each in content["solutions"]]
        # A variable may itself be called "solution", but then its value is a number or text.
        if isinstance(content.get("solution", 0), int | str):
            return [self.complete(self.from_mapping(content))]
        solution = self.complete(self.from_mapping(content["solution"]))
        if content.get("objective") is not None:
            solution.claimed = self.claims(str(content["objective"]))
        return [solution]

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

    def complete(self, pairs: Iterable[tuple[int, int]]) -> Solution:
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
        return Solution(given[variable] for variable in range(len(given)))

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
        count = len(self.problem.names)
        # The MaxSAT Evaluations give a digit for each variable. For one variable, "1 0" is a literal and its end.
        if (
            words
            and all(len(word) == count and not word.strip("01") for word in words)
            and (count > 1 or len(words) == 1)
        ):
            yield from (list(enumerate(map(int, word))) for word in words)
            return
        pairs: list[tuple[int, int]] = []
        for literal in map(self.literal, words if words[-1:] == ["0"] else [*words, "0"]):
            if abs(literal) > len(self.problem.names):
                raise InputError(f"the literal {literal} is past the formula's {len(self.problem.names)} variables")
            if literal:
                pairs.append((abs(literal) - 1, int(literal > 0)))
            else:
                yield pairs
                pairs = []

    def literal(self, word: str) -> int:
        if INTEGER.fullmatch(word):
            return self.reading.integer(word)
        return (self.number(_unquoted(word.removeprefix("-"))) + 1) * (-1 if word.startswith("-") else 1)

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
