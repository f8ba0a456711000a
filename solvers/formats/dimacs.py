"""DIMACS: formulas in conjunctive normal form, and graphs to colour."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, UnsupportedError, UsageError
from ..problem.constraint import Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Variable
from ..problem.problem import Problem
from .reading import Reading, quoted

Lines: TypeAlias = Iterator[list[bytes]]


def read_dimacs(text: bytes, reading: Reading, colours: int | None) -> Problem:
    lines = _lines(text, reading)
    header = [word.decode().lower() for word in next(lines, [])]
    if len(header) < 2 or header[0] != "p":
        found = f", but found {quoted(' '.join(header))}" if header else ""
        raise InputError(f"this is neither XCSP nor DIMACS: expected <instance>, 'p cnf' or 'p edge'{found}")
    kind = header[1]
    if kind not in ("cnf", "wcnf", "edge", "edges", "col"):
        raise UnsupportedError(f"the DIMACS format {quoted(kind)} is not supported; 'cnf' and 'edge' are")
    counts = [reading.integer(word) for word in header[2:]]
    if not 2 <= len(counts) <= 2 + (kind == "wcnf") or min(counts) < 0:
        raise InputError(f"'p {kind}' must be followed by two counts")
    reading.expect_variables(counts[0])
    if kind == "wcnf":
        reading.refuse_objective("the formula has weights")
        lines = _hard_clauses(lines, counts[2] if len(counts) > 2 else 2**63, reading)
    if kind.endswith("cnf"):
        return _read_formula(lines, counts[0], counts[1] if kind == "cnf" else None, reading)
    if colours is None:
        raise UsageError(f"{reading.source} is a graph; give the number of colours with --colours K")
    reading.limits.check("domain_size", colours, "the number of colours")
    return _read_graph(lines, counts[0], counts[1], colours, reading)


def _lines(text: bytes, reading: Reading) -> Lines:
    for reading.line, line in enumerate(io.BytesIO(text), 1):
        if not reading.line % 4096:
            reading.budget.check()
        words = line.split()
        if words and words[0][0] not in b"cC#":
            if words[0] == b"%":
                return
            yield words


def _integers(words: list[bytes], reading: Reading) -> list[int]:
    try:
        return list(map(int, words))
    except ValueError:
        comment = words.index(b"c") if b"c" in words else len(words)
        return [reading.integer(word.decode()) for word in words[:comment]]


def _hard_clauses(lines: Lines, top: int, reading: Reading) -> Lines:
    return (words[1:] for words in lines if reading.integer(words[0].decode()) >= top)


def _declare(stated: int, used: int, domain: Domain, reading: Reading) -> None:
    if used > stated:
        reading.compare_count("the header's number of variables", stated, used)
    for number in range(1, max(stated, used) + 1):
        reading.declare(f"x{number}", domain)


def _read_formula(lines: Lines, variables: int, clauses: int | None, reading: Reading) -> Problem:
    header_line = reading.line
    falsifying: dict[tuple[bool, ...], NDArray[np.int64]] = {}
    highest = variables

    def add(clause: list[int]) -> None:
        nonlocal highest
        if not clause:
            reading.add(Intension(0, ()))
            return
        scope = [abs(literal) - 1 for literal in clause]
        if max(scope) >= highest:
            highest = max(scope) + 1
            reading.expect_variables(highest)
        signs = tuple([literal < 0 for literal in clause])
        if signs not in falsifying:
            falsifying[signs] = np.array([signs], dtype=np.int64)
        reading.add(Table(scope, falsifying[signs], False))

    pending: list[int] = []
    for words in lines:
        for literal in _integers(words, reading):
            if literal:
                pending.append(literal)
            else:
                add(pending)
                pending = []
    found = reading.constraints
    if pending:
        if clauses is not None and len(found) + 1 < clauses:
            raise InputError(f"the file is cut short, inside clause {len(found) + 1} of {clauses}")
        add(pending)
    elif found and not found[-1].scope and len(found) - 1 == clauses:
        reading.warn("a lone 0 follows the last clause; it is read as an end mark, not as an empty clause")
        found.pop()
    reading.line = header_line
    reading.compare_count("the header's number of clauses", clauses, len(found))
    _declare(variables, highest, Domain.between(0, 1), reading)
    return reading.finish("cnf")


def _read_graph(lines: Lines, vertices: int, edges: int, colours: int, reading: Reading) -> Problem:
    header_line = reading.line
    different = Call("ne", (Variable(0), Variable(1)))
    seen: set[tuple[int, int]] = set()
    listed, highest = 0, vertices
    for words in lines:
        if words[0] == b"n":  # A vertex's weight, which no colouring depends on.
            continue
        ends = _integers(words[1:], reading) if words[0].lower() == b"e" else []
        if len(ends) != 2 or min(ends) < 1:
            found = quoted(b" ".join(words).decode())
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
    _declare(vertices, highest, Domain.between(0, colours - 1), reading)
    return reading.finish("col")
