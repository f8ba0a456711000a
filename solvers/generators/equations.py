"""Families of linear equations in modular arithmetic, stated as tables."""

from __future__ import annotations

import math
from typing import Annotated, TypeAlias

import numpy as np
from numpy.random import Generator

from ..errors import UsageError
from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, Satisfiable, Variables, require_at_most
from .parts import BOOLEAN, Rows, add_array, array, distinct_scopes, every_row, fix, table_on

Modulus: TypeAlias = Annotated[int, About("Size of each domain, and the modulus of each sum", 2, 1000)]


def _solutions(free: Rows, coefficients: Rows, total: int, modulus: int) -> Rows:
    """Complete each row with the one last value that gives the total. The last coefficient must have an inverse."""
    last = (total - free @ coefficients[:-1]) * pow(int(coefficients[-1]), -1, modulus) % modulus
    return np.column_stack([free, last])


def tseitin(
    random: Generator,
    *,
    vertices: Annotated[int, About("Number of vertices", 2, 100_000)] = 16,
    degree: Annotated[int, About("Edges at each vertex; 2 makes a ring", 2, 16)] = 4,
    bundle: Annotated[int, About("Variables on each edge", 1, 12)] = 1,
    modulus: Modulus = 2,
    satisfiable: Annotated[bool, About("Make the charges cancel")] = False,
) -> Problem:
    """A flow on a random regular graph, which must leave a given charge at each vertex.

    The graph is connected, so there is a solution just if the charges sum to zero.
    """
    if degree % 2 and vertices % 2:
        raise UsageError(f"an odd degree ({degree}) needs an even number of vertices, not {vertices}")
    free = every_row(*[modulus] * (degree * bundle - 1), tables=vertices)
    tours = [random.permutation(vertices) for _ in range(degree // 2)]
    edges = [np.column_stack([tour, np.roll(tour, 1)]) for tour in tours]
    if degree % 2:
        edges.append(random.permutation(vertices).reshape(-1, 2))
    domains: dict[str, Domain] = {}
    flows = add_array(domains, "x", Domain.between(0, modulus - 1), vertices * degree // 2, bundle)
    charges = random.integers(modulus, size=vertices)
    charges[-1] += (not satisfiable) - charges.sum()
    ends = np.argsort(np.vstack(edges).ravel(), kind="stable").reshape(vertices, degree)
    tables = [
        table_on(_solutions(free, np.repeat(1 - 2 * (own % 2), bundle), charge, modulus), flows[own // 2])
        for own, charge in zip(ends, charges.tolist(), strict=True)
    ]
    return Problem(domains, tables)


def linear_equations(
    random: Generator,
    *,
    variables: Variables = 30,
    equations: Annotated[int, About("Number of equations")] = 28,
    arity: Annotated[int, About("Variables in each equation", 2, 24)] = 4,
    modulus: Modulus = 2,
    satisfiable: Satisfiable = False,
) -> Problem:
    """Random sparse linear equations. With the modulus 2, this is XORSAT."""
    require_at_most(arity=arity, variables=variables)
    free = every_row(*[modulus] * (arity - 1), tables=equations)
    units = [number for number in range(1, modulus) if math.gcd(number, modulus) == 1]
    solution = random.integers(modulus, size=variables)
    tables = []
    for scope in distinct_scopes(random, range(variables), arity, equations):
        coefficients = random.choice(units, arity)
        total = coefficients @ solution[list(scope)] if satisfiable else random.integers(modulus)
        tables.append(table_on(_solutions(free, coefficients, int(total), modulus), scope))
    return Problem(array("x", Domain.between(0, modulus - 1), variables), tables)


def decoding(
    random: Generator,
    *,
    length: Annotated[int, About("Bits of the message", 1, 10_000)] = 30,
    memory: Annotated[int, About("Earlier bits of the message that each output depends on", 1, 16)] = 4,
    outputs: Annotated[int, About("Bits sent for each bit of the message", 1, 8)] = 2,
    errors: Annotated[int, About("Bits that the channel flips")] = 6,
    tolerance: Annotated[int | None, About("Most flipped bits in a solution; by default the errors")] = None,
) -> Problem:
    """Find a message whose convolutional code is close to a received word.

    Zeros come before and after the message. A running total counts the bits that differ.
    """
    steps, tolerance = length + memory, errors if tolerance is None else tolerance
    require_at_most(errors=errors, the_bits_sent=steps * outputs)
    rows = every_row(*[2] * (memory + 1), tolerance + 1, tables=steps)
    taps = random.integers(2, size=(memory + 1, outputs))
    taps[[0, -1]] = 1
    message = np.pad(random.integers(2, size=length), memory)
    received = np.lib.stride_tricks.sliding_window_view(message, memory + 1) @ taps % 2
    received.flat[random.choice(received.size, errors, replace=False)] ^= 1

    domains: dict[str, Domain] = {}
    bits = add_array(domains, "x", BOOLEAN, len(message))
    totals = add_array(domains, "flipped", Domain.between(0, tolerance), steps + 1)
    fix(domains, np.concatenate([bits[:memory], bits[-memory:], totals[:1]]), 0)
    sent, tables = rows[:, :-1] @ taps % 2, []
    for step, heard in enumerate(received):
        after = rows[:, -1] + (sent != heard).sum(axis=1)
        listed = np.column_stack([rows, after])[after <= tolerance]
        tables.append(table_on(listed, bits[step : step + memory + 1], totals[step : step + 2]))
    return Problem(domains, tables)
