"""Circuits run backwards: each wire is a bit, and each gate is a table with several inputs and outputs."""

from __future__ import annotations

from itertools import product
from typing import Annotated

import numpy as np
from numpy.random import Generator

from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, Satisfiable, require_affordable, require_at_most
from .parts import BOOLEAN, Rows, add_array, bits_of, every_row, fix, table_on


def _in_bits(width: int, *columns: Rows) -> Rows:
    return np.hstack([bits_of(column, width) for column in columns])


def factoring(
    *,
    number: Annotated[int, About("The product", 1, 2**62)] = 3233,
    width: Annotated[int, About("Bits in each digit", 1, 4)] = 2,
    bits: Annotated[int | None, About("Most bits in a factor; by default one over half the product's", 1, 62)] = None,
) -> Problem:
    """Find two factors of a number, through a circuit for long multiplication."""
    bits = bits or (number.bit_length() + 1) // 2 + 1
    require_at_most(the_bits_of_the_number=number.bit_length(), twice_the_bits=2 * bits)
    digits, base = -(-bits // width), 2**width
    domains: dict[str, Domain] = {}
    x, y = (add_array(domains, name, BOOLEAN, digits, width) for name in "xy")
    sums = add_array(domains, "sum", BOOLEAN, digits + 1, digits + 1, width)
    carries = add_array(domains, "carry", BOOLEAN, digits, digits, width)
    # Row i + 1 of the sums is x times digit i of y, plus row i without its lowest digit, which is the product's.
    zeros = [x.ravel()[bits:], y.ravel()[bits:], sums[0].ravel(), carries[:, 0].ravel()]
    fix(domains, np.concatenate(zeros), 0)
    result = np.vstack([sums[1:, 0], sums[-1, 1:]]).ravel()
    fix(domains, result, np.array([number >> place & 1 for place in range(len(result))]))
    a, b, above, carry = every_row(base, base, base, base, tables=6 * width * digits**2 // 4).T
    high, low = np.divmod(a * b + above + carry, base)
    rows, tables = _in_bits(width, a, b, above, carry, low, high), []
    for i, j in product(range(digits), repeat=2):
        carried = carries[i, j + 1] if j + 1 < digits else sums[i + 1, digits]
        tables.append(table_on(rows, x[j], y[i], sums[i, j + 1], carries[i, j], sums[i + 1, j], carried))
    return Problem(domains, tables)


def cipher(
    random: Generator,
    *,
    boxes: Annotated[int, About("Substitution boxes in each round", 1, 64)] = 4,
    width: Annotated[int, About("Bits in each box", 1, 8)] = 4,
    rounds: Annotated[int, About("Number of rounds", 1, 64)] = 3,
    texts: Annotated[int, About("Known pairs of plain text and cipher text", 1, 64)] = 2,
) -> Problem:
    """Recover the key of a random substitution-permutation cipher from known texts.

    Each round adds the key, substitutes, and permutes the bits. There is always a solution.
    """
    entering, added = every_row(2**width, 2**width, tables=2 * width * boxes * rounds * texts).T
    box, wiring = random.permutation(2**width), random.permutation(boxes * width)
    rows = _in_bits(width, entering, added, box[entering ^ added])
    domains: dict[str, Domain] = {}
    key = add_array(domains, "key", BOOLEAN, boxes, width)
    states = add_array(domains, "x", BOOLEAN, rounds + 1, texts, boxes * width)
    secret, known = random.integers(2, size=key.shape), random.integers(2, size=states.shape[1:])
    fix(domains, states[0], known)
    tables = []
    for step in range(rounds):
        inputs, outputs = (each.reshape(texts, boxes, width) for each in (states[step], states[step + 1][:, wiring]))
        for text, place in product(range(texts), range(boxes)):
            tables.append(table_on(rows, inputs[text, place], key[place], outputs[text, place]))
        mixed = (known.reshape(texts, boxes, width) ^ secret) @ (1 << np.arange(width))
        known[:, wiring] = bits_of(box[mixed], width).reshape(texts, -1)
    fix(domains, states[-1], known)
    return Problem(domains, tables)


def automata(
    random: Generator,
    *,
    machines: Annotated[int, About("Number of automata", 1, 100)] = 2,
    bits: Annotated[int, About("Bits in each automaton's state", 1, 20)] = 5,
    letters: Annotated[int, About("Size of the alphabet", 1, 1000)] = 2,
    length: Annotated[int, About("Letters in the word", 1, 10_000)] = 10,
    satisfiable: Satisfiable = False,
) -> Problem:
    """Find one word that takes each of several random automata from state 0 to its accepting state."""
    require_affordable(machines * length)
    states, read = every_row(2**bits, letters, tables=machines * length * (bits + 1)).T
    domains: dict[str, Domain] = {}
    word = add_array(domains, "word", Domain.between(0, letters - 1), length)
    runs = add_array(domains, "state", BOOLEAN, machines, length + 1, bits)
    planted, accepting, tables = random.integers(letters, size=length), [], []
    for run in runs:
        moves = random.integers(2**bits, size=(2**bits, letters))
        rows = np.column_stack([bits_of(states, bits), read, bits_of(moves.ravel(), bits)])
        tables += [table_on(rows, run[step], word[step], run[step + 1]) for step in range(length)]
        state = 0
        for letter in planted:
            state = moves[state, letter]
        accepting.append(state if satisfiable else random.integers(2**bits))
    fix(domains, runs[:, 0], 0)
    fix(domains, runs[:, -1], bits_of(np.array(accepting), bits))
    return Problem(domains, tables)
