"""Families over Boolean variables."""

from __future__ import annotations

from itertools import product
from typing import Annotated

import numpy as np
from numpy.random import Generator

from ..problem.constraint import Table
from ..problem.problem import Problem
from .parameters import About, Arity, Satisfiable, Variables, require_affordable, require_at_most
from .parts import BOOLEAN, array, plant, random_tables, sample, share_of


def parity(
    random: Generator,
    *,
    length: Annotated[int, About("Constraints in each of the two chains", 1, 500_000)] = 20,
    shuffle: Annotated[float, About("Share of the bits that the second chain takes out of order", 0, 1)] = 0.0,
    satisfiable: Annotated[bool, About("Make the chains agree")] = False,
) -> Problem:
    """Two chains of ternary exclusive-ors that disagree on the parity of the same bits.

    Unshuffled, this is the shape of the dubois instances, of tree width 3. Shuffling widens it.

    If satisfiable, it has 2^(length + 1) solutions.
    """
    bits = length + 2
    reordered = np.arange(bits)
    moved = random.choice(bits, share_of(bits, shuffle), replace=False)
    reordered[np.sort(moved)] = moved
    scopes = []
    for chain, order in enumerate((list(range(bits)), reordered.tolist())):
        first_carry = bits + chain * (length - 1)
        carries = [order[0], *range(first_carry, first_carry + length - 1), order[-1]]
        scopes += [(carries[step], order[step + 1], carries[step + 1]) for step in range(length)]
    # Each variable is in two constraints, so they sum to 0 = the sum of their parities.
    parities = random.integers(2, size=len(scopes)).tolist()
    parities[-1] = (sum(parities[:-1]) + (not satisfiable)) % 2
    triples = np.array(list(product((0, 1), repeat=3)), dtype=np.int64)
    rows = [triples[triples.sum(axis=1) % 2 == odd] for odd in (0, 1)]
    tables = [Table(scope, rows[odd]) for scope, odd in zip(scopes, parities, strict=True)]
    return Problem(array("x", BOOLEAN, 3 * length), tables)


def k_sat(
    random: Generator,
    *,
    variables: Variables = 100,
    arity: Arity = 3,
    ratio: Annotated[float, About("Clauses for each variable")] = 4.26,
    satisfiable: Satisfiable = False,
) -> Problem:
    """Uniform random clauses of one length."""
    require_at_most(arity=arity, variables=variables)
    count = share_of(variables, ratio)
    require_affordable(count)
    scopes = [sample(random, range(variables), arity) for _ in range(count)]
    sizes = [2] * variables
    clauses = random_tables(random, sizes, scopes, [2**arity - 1] * count, plant(random, sizes, satisfiable))
    return Problem({f"x{number + 1}": BOOLEAN for number in range(variables)}, clauses, format="cnf")
