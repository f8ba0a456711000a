"""DIMACS: formulas in conjunctive normal form, with parities or weights, and graphs to colour."""

from __future__ import annotations

import re
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, UnsupportedError, UsageError
from ..problem.constraint import Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.problem import Problem
from .dimacs_lines import Comments, Lines, data_lines, integers, weight_of, words_of
from .plain_clauses import plain_clauses
from .reading import Reading, quoted

if TYPE_CHECKING:
    from fractions import Fraction


def read_dimacs(text: bytes, reading: Reading, colours: int | None) -> Problem:
    comments = Comments(reading)
    lines = data_lines(text, reading, comments)
    first = next(lines, b"")
    header = words_of(first.lower())
    if len(header) < 2 or header[0] != "p":
        if not _is_headerless_wcnf(first, text, reading.source):
            found = f", but found {quoted(' '.join(header))}" if header else ""
            expected = "<instance>, 'p cnf', 'p wcnf', 'p edge' or hard clauses that start with 'h'"
            others = "UVL starts with 'features', and a CSV file's name ends in .csv"
            raise InputError(f"this is neither XCSP nor DIMACS: expected {expected}{found}; {others}")
        return _Formula(reading, comments).read_weighted(chain([first], lines), None)
    kind = header[1]
    if kind not in ("cnf", "wcnf", "edge", "edges", "col"):
        raise UnsupportedError(f"the DIMACS format {quoted(kind)} is not supported; 'cnf', 'wcnf' and 'edge' are")
    top = weight_of(header.pop()) if kind == "wcnf" and len(header) == 5 else None
    counts = [reading.integer(word) for word in header[2:]]
    if len(counts) != 2 or min(counts) < 0:
        raise InputError(f"'p {kind}' must be followed by two counts")
    reading.expect_variables(counts[0])
    if kind.endswith("cnf"):
        formula = _Formula(reading, comments, counts[0], counts[1])
        if kind == "cnf" and (clauses := plain_clauses(text, reading.line, counts[0], reading.budget)):
            reading.constraints += clauses
            return formula.finish(len(clauses))
        return formula.read(lines) if kind == "cnf" else formula.read_weighted(lines, top)
    if colours is None:
        raise UsageError(f"{reading.source} is a graph; give the number of colours with --colours K")
    reading.limits.check("domain_size", colours, "the number of colours")
    return _read_graph(lines, counts[0], counts[1], colours, reading)


def _is_headerless_wcnf(first: bytes, text: bytes, source: str) -> bool:
    """Soft clauses alone look just like a formula that has lost its header, so then the name must tell."""
    if not re.match(rb"[hH](?!\S)|[0-9]", first):
        return False
    return bool(re.search(rb"(?<!\S)0[ \t]+[hH]\s+-?[0-9]|(?m:^)[ \t]*[hH]\s+-?[0-9]", text)) or bool(
        re.search(r"\.wcnf(\.\w+)?$", source.lower())
    )


def _declare(count: int, domain: Domain, reading: Reading) -> None:
    for number in range(1, count + 1):
        reading.declare(f"x{number}", domain)


class _Formula:
    """A clause ends at its 0, wherever the lines end."""

    def __init__(
        self, reading: Reading, comments: Comments, variables: int | None = None, clauses: int | None = None
    ) -> None:
        self.reading = reading
        self.comments = comments
        self.variables = variables
        self.clauses = clauses
        self.header_line = reading.line
        self.highest = variables or 0
        self.falsifying: dict[tuple[bool, ...], NDArray[np.int64]] = {}
        self.parities: dict[tuple[int, int], Expression] = {}

    def scope(self, literals: list[int]) -> list[int]:
        scope = [abs(literal) - 1 for literal in literals]
        if scope and max(scope) >= self.highest:
            self.highest = max(scope) + 1
            self.reading.expect_variables(self.highest)
        return scope

    def add_clause(self, literals: list[int]) -> None:
        signs = tuple([literal < 0 for literal in literals])
        if signs not in self.falsifying:
            self.falsifying[signs] = np.array([signs], dtype=np.int64)
        self.reading.add(Table(self.scope(literals), self.falsifying[signs], False) if literals else Intension(0, ()))

    def add_parity(self, literals: list[int]) -> None:
        """An odd number of the literals is true."""
        key = length, flipped = len(literals), sum(literal < 0 for literal in literals) % 2
        if key not in self.parities:
            odd = Call("xor", tuple(map(Variable, range(length)))) if length else 0
            self.parities[key] = Call("not", (odd,)) if flipped else odd
        self.reading.add(Intension(self.parities[key], list(map(Variable, self.scope(literals)))))

    def failure(self, literals: list[int]) -> Expression:
        """1 if the clause is false, else 0."""
        pairs = zip(map(Variable, self.scope(literals)), literals, strict=True)
        tests = tuple([variable if literal < 0 else Call("not", (variable,)) for variable, literal in pairs])
        return Call("and", tests) if len(tests) > 1 else tests[0] if tests else 1

    def read(self, lines: Lines) -> Problem:
        reading = self.reading
        pending: list[int] = []
        add = add_clause = self.add_clause
        for line in lines:
            is_parity = line[0] in b"xX"
            if is_parity:
                if pending or add is not add_clause:
                    raise InputError("an XOR line starts before the last clause has its closing 0")
                add = self.add_parity
            for literal in integers(line[1:] if is_parity else line, reading):
                if literal:
                    pending.append(literal)
                else:
                    add(pending)
                    pending, add = [], add_clause
        found = reading.constraints
        if pending or add is not add_clause:
            if not pending or len(found) + 1 < (self.clauses or 0):
                raise self.cut_short(len(found))
            add(pending)
        elif found and not found[-1].scope and len(found) - 1 == self.clauses:
            reading.warn("a lone 0 follows the last clause; it is read as an end mark, not as an empty clause")
            found.pop()
        return self.finish(len(found))

    def read_weighted(self, lines: Lines, top: int | Fraction | None) -> Problem:
        """A clause starts with `h` or its weight. It is hard from the weight `top` on."""
        reading = self.reading
        failures: list[Expression] = []
        weights: list[Expression] = []
        count = 0
        opening, weight = "", None
        pending: list[int] = []
        for word in chain.from_iterable(map(words_of, lines)):
            if not opening:
                opening, weight = word, self.soft_weight(word, top)
            elif literal := reading.integer(word):
                pending.append(literal)
            else:
                if weight is None:
                    self.add_clause(pending)
                else:
                    failures.append(self.failure(pending))
                    weights.append(weight)
                count, opening, pending = count + 1, "", []
        if opening == "0" and not pending and count == self.clauses:
            reading.warn("a lone 0 follows the last clause; it is read as an end mark")
        elif opening:
            raise self.cut_short(count)
        if not reading.ignore_objective:
            from ..problem.objective import Objective

            reading.objective = Objective(tuple(failures), tuple(weights))
        return self.finish(count)

    def soft_weight(self, word: str, top: int | Fraction | None) -> int | None:
        if word in ("h", "H"):
            return None
        weight = weight_of(word)
        if weight < 0:
            raise InputError(f"a clause must start with its weight or 'h', but {word} is negative")
        if top is not None and weight >= top:
            return None
        if weight.denominator != 1 or weight >= 2**63:
            self.reading.refuse_objective(f"the weight {quoted(word)} is no integer of 64 bits")
        return int(weight)

    def cut_short(self, complete: int) -> InputError:
        total = "" if self.clauses is None else f" of {self.clauses}"
        return InputError(f"the file is cut short, inside clause {complete + 1}{total}")

    def finish(self, clauses: int) -> Problem:
        reading = self.reading
        reading.line = self.header_line
        reading.compare_count("the header's number of clauses", self.clauses, clauses)
        reading.compare_count("the header's number of variables", self.variables, self.highest)
        _declare(self.highest, Domain.between(0, 1), reading)
        problem = reading.finish("cnf")
        problem.labels, problem.counting = self.comments.labels(self.highest), self.comments.counting(self.highest)
        return problem


def _read_graph(lines: Lines, vertices: int, edges: int, colours: int, reading: Reading) -> Problem:
    header_line = reading.line
    different = Call("ne", (Variable(0), Variable(1)))
    seen: set[tuple[int, int]] = set()
    listed, highest = 0, vertices
    for line in lines:
        kind = line.split(maxsplit=1)[0].lower()
        if kind == b"n":  # A vertex's weight, which no colouring depends on.
            continue
        ends = integers(line[1:], reading) if kind == b"e" else []
        if len(ends) != 2 or min(ends) < 1:
            found = quoted(line.decode())
            raise InputError(f"expected an edge such as 'e 1 2', with vertices numbered from 1, but found {found}")
        listed += 1
        low, high = sorted(ends)
        if high > highest:
            highest = high
            reading.expect_variables(highest)
        if (low, high) not in seen:
            seen.add((low, high))
            if low == high:
                reading.warn(f"vertex {low} has an edge to itself, so no colouring exists")
            reading.add(Intension(different, (Variable(low - 1), Variable(high - 1))))
    reading.line = header_line
    if edges not in (listed, 2 * len(seen)):
        reading.compare_count("the header's number of edges", edges, len(seen))
    reading.compare_count("the header's number of variables", vertices, highest)
    _declare(highest, Domain.between(0, colours - 1), reading)
    return reading.finish("col")
