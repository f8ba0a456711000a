"""Families built on Latin squares, in the models of Stergiou (2001)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Annotated, Literal, TypeAlias

from numpy.random import Generator

from ..problem.constraint import Constraint, Intension
from ..problem.domain import Domain
from ..problem.expression import Variable
from ..problem.globals import Condition, Element, ElementMatrix
from ..problem.problem import Problem
from .latin import lines_of, prefill
from .parameters import About, Different, require_affordable
from .parts import UNEQUAL, A, B, C, D, E, F, all_different, array, call, post, sample, share_of

Order: TypeAlias = Annotated[int, About("Side of the square", 1, 100)]

TWO_FIX_A_THIRD = call("or", call("ne", A, B), call("ne", C, D), call("eq", E, F))
ONE_EQUATES_TWO = call("or", call("ne", A, B), call("eq", C, D))


def _square(order: int, name: str = "x") -> dict[str, Domain]:
    return array(name, Domain.between(0, order - 1), order, order)


def completion(
    random: Generator,
    *,
    order: Order = 15,
    filled: Annotated[float, About("Share of the cells that are given", 0, 1)] = 0.42,
    method: Annotated[
        Literal["backcheck", "fc", "ac", "gac", "holes"],
        About("What each given value must survive; holes erases cells of a full square, so a solution exists"),
    ] = "backcheck",
    different: Different = "global",
) -> Problem:
    """Complete a partial Latin square.

    A given value differs from the earlier ones in its row and column (`backcheck`), also leaves each cell there a value
    (`fc`), or survives arc consistency on the inequalities (`ac`) or GAC on the lines (`gac`, under which forced cells
    count as given). These four restart at a dead end, guarantee no solution, and can give up on a nearly full square.
    """
    domains = _square(order)
    names = list(domains)
    for cell, value in prefill(random, order, share_of(order**2, filled), method).items():
        domains[names[cell]] = Domain.between(value, value)
    return Problem(domains, all_different(lines_of(order), different))


def existence(
    *,
    order: Annotated[int, About("Side of the square", 1, 30)] = 7,
    identity: Annotated[
        int,
        About("3: (ab)(ba)=a, 4: (ba)(ab)=a, 5: ((ba)b)b=a, 6: (ab)b=a(ab), 7: (ba)b=a(ba)", 3, 7),
    ] = 5,
    model: Annotated[
        Literal["element", "ternary"], About("State the identity by element constraints, or by ternary implications")
    ] = "element",
    different: Different = "global",
    symmetry_cut: Annotated[bool, About("Require that the last column's entry in row a is at least a - 1")] = True,
) -> Problem:
    """Find an idempotent quasigroup that obeys one of the identities QG3 to QG7."""
    domains = _square(order)
    for a in range(order):
        if symmetry_cut:
            domains[f"x[{a}][{order - 1}]"] = Domain.between(max(0, a - 1), order - 1)
        domains[f"x[{a}][{a}]"] = Domain.between(a, a)
    rows = tuple(tuple(map(Variable, line)) for line in lines_of(order)[:order])
    if model == "element" and identity >= 5:
        domains |= _square(order, "y")
    laws = _by_elements(rows, identity) if model == "element" else _by_implications(rows, identity)
    return Problem(domains, [*all_different(lines_of(order), different), *laws])


def _by_elements(x: tuple[tuple[Variable, ...], ...], identity: int) -> Iterator[Constraint]:
    """From QG5 on, y[a][b] names the inner product that both constraints of a pair speak of."""
    order, columns = len(x), list(zip(*x, strict=True))
    for a, b in product(range(order), repeat=2):
        first, second = (x[a][b], x[b][a]) if identity in (3, 6) else (x[b][a], x[a][b])
        y = Variable(order * order + a * order + b)
        if identity <= 4:
            yield ElementMatrix(x, first, second, Condition("eq", a))
            continue
        yield Element(columns[b], first, Condition("eq", y))
        yield Element(columns[b], y, Condition("eq", a)) if identity == 5 else Element(x[a], first, Condition("eq", y))


def _by_implications(x: tuple[tuple[Variable, ...], ...], identity: int) -> Iterator[Constraint]:
    for a, b, c in product(range(len(x)), repeat=3):
        first, second = (x[a][b], x[b][a]) if identity in (3, 6) else (x[b][a], x[a][b])
        if identity >= 6:
            yield Intension(ONE_EQUATES_TWO, (first, c, x[c][b], x[a][c]))
            continue
        for d in range(len(x)):
            premise, result = (x[c][b], x[d][b]) if identity == 5 else (second, x[c][d])
            yield Intension(TWO_FIX_A_THIRD, (first, c, premise, d, result, a))


def small_world(
    random: Generator,
    *,
    order: Annotated[int, About("Side of the square", 1, 40)] = 10,
    change: Annotated[Literal["add", "delete"], About("Add inequalities, or delete them")] = "add",
    share: Annotated[float, About("Share of the missing edges to add, or of the present ones to delete", 0, 1)] = 0.05,
    different: Different = "global",
) -> Problem:
    """An empty Latin square whose constraint graph gains or loses random edges.

    A deleted edge splits each all-different that holds both its ends.
    """
    lines = lines_of(order)
    edges = {pair for line in lines for pair in combinations(line, 2)}
    candidates = sorted(edges) if change == "delete" else sorted(set(combinations(range(order**2), 2)) - edges)
    chosen = [candidates[each] for each in sample(random, range(len(candidates)), share_of(len(candidates), share))]
    if change == "add":
        return Problem(_square(order), [*all_different(lines, different), *(post(UNEQUAL, *pair) for pair in chosen)])
    kept = edges.difference(chosen)
    if different == "binary":
        return Problem(_square(order), all_different(sorted(kept), different))
    groups: list[tuple[int, ...]] = []
    for line in lines:
        groups += _maximal_cliques((), line, (), kept)
        require_affordable(len(groups), "all-different constraints or more", 200_000)
    return Problem(_square(order), all_different(groups, different))


def _maximal_cliques(
    clique: tuple[int, ...], candidates: Sequence[int], done: Sequence[int], edges: set[tuple[int, int]]
) -> Iterator[tuple[int, ...]]:
    """Bron and Kerbosch's algorithm. Splitting an all-different at each deleted edge leaves just these."""

    def beside(vertex: int, others: Sequence[int]) -> list[int]:
        return [other for other in others if (min(vertex, other), max(vertex, other)) in edges]

    if not candidates and not done:
        yield tuple(sorted(clique))
    covered = max((beside(pivot, candidates) for pivot in (*candidates, *done)), key=len, default=[])
    for vertex in [each for each in candidates if each not in covered]:
        yield from _maximal_cliques((*clique, vertex), beside(vertex, candidates), beside(vertex, done), edges)
        candidates, done = [each for each in candidates if each != vertex], [*done, vertex]
