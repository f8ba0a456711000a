"""Invert small cryptographic functions."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from .draft import Draft, blocks, tuples


def filter_generator(draft: Draft, random: Generator, length: int, inputs: int = 8, span: int = 30) -> None:
    """Recover a linear shift register's state from the output of a random balanced filter on it. Planted."""
    feedback = np.array([0, *random.choice(np.arange(1, length), 3, replace=False)])
    taps = random.choice(span, inputs, replace=False)
    hidden, bits = random.integers(2, size=3 * length), draft.variables(2, 3 * length)
    for time in range(2 * length):
        hidden[time + length] = hidden[time + feedback].sum() % 2
        draft.require(lambda old, new: old.sum(axis=1) % 2 == new, bits[time + feedback], bits[time + length])
    cases = tuples(2, inputs)
    outputs = random.permutation(len(cases)) % 2
    for time in range(len(bits) - span):
        seen = outputs[(cases == hidden[time + taps]).all(axis=1)]
        draft.allow(cases[outputs == seen], bits[time + taps])


def quadratic_equations(draft: Draft, random: Generator, unknowns: int, modulus: int = 5, arity: int = 4) -> None:
    """Solve as many random quadratic equations as unknowns over a prime field, each in a few of the unknowns."""
    variables, cases = draft.variables(modulus, unknowns), tuples(modulus, arity)
    affine = np.column_stack([cases, np.ones(len(cases), dtype=int)])
    for form in random.integers(modulus, size=(unknowns, arity + 1, arity + 1)):
        roots = (affine @ form * affine).sum(axis=1) % modulus == 0
        draft.allow(cases[roots], random.choice(variables, arity, replace=False))


def add_rotate_xor(draft: Draft, random: Generator, width: int, rounds: int = 4) -> None:
    """Find an input of Speck-like rounds with known keys, given random values for one word at each end.

    A round is left = (rotated left + right) xor key, then right = rotated right xor left; a table has two bits of it.
    """
    words = draft.variables(2, rounds + 1, 2, width)
    draft.fix(words[[0, -1], 1], random.integers(2, size=(2, width)))
    slices = blocks(width, 2)
    for (left, right), (new_left, new_right) in pairwise(words):
        addend, mask = (np.roll(word, random.integers(2, width - 1)) for word in (left, right))
        carries = draft.variables(2, len(slices) + 1)
        draft.fix(carries[0], 0)
        for index, bits in enumerate(slices):
            weights, key = 1 << np.arange(len(bits)), random.integers(2, size=len(bits))

            def adds(one, other, result, carry, weights=weights, key=key):
                return (one + other - (result ^ key)) @ weights + carry[:, 0] == carry[:, 1] << len(weights)

            draft.require(adds, addend[bits], right[bits], new_left[bits], carries[index : index + 2])
            draft.require(
                lambda one, other, result: (one ^ other == result).all(axis=1),
                mask[bits],
                new_left[bits],
                new_right[bits],
            )
