"""Machines and protocols whose insides are recovered from their behaviour."""

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..covering import permutation
from ..draft import Draft, tuples


def indicators(draft: Draft, variable: int) -> np.ndarray:
    """A flag for each value of a variable whose domain is whole."""
    values = len(draft.domains[variable])
    flags = draft.variables(2, values)
    draft.allow(np.column_stack([range(values), np.eye(values, dtype=int)]), variable, flags)
    return flags


def rotor_wiring(draft: Draft, random: Generator, letters: int, crib: float = 2.5) -> None:
    """Recover the wiring of a Hebern machine's three rotors from letters enciphered at known settings. Planted."""
    # The last rotor is listed from its far side.
    rotors, hidden = draft.variables(letters, 3, letters), np.array([random.permutation(letters) for _ in range(3)])
    exits = [indicators(draft, wire) for wire in rotors[0]]
    draft.fix(rotors[[0, 2], 0], hidden[[0, 2], 0])
    for rotor in rotors:
        permutation(draft, rotor)
    for entry in np.arange(round(crib * letters)) % letters:
        first, second = random.integers(letters, size=2)
        lamp = hidden[2].tolist().index((hidden[1, (hidden[0, entry] + first) % letters] + second) % letters)

        def joins(live: np.ndarray, middle: np.ndarray, last: np.ndarray, turn: int = second) -> np.ndarray:
            return live == ((middle + turn) % letters == last)

        for live, middle in zip(np.roll(exits[entry], first), rotors[1], strict=True):
            draft.require(joins, live, middle, rotors[2, lamp])


def rc4_state(draft: Draft, random: Generator, entries: int, extra: int = 2) -> None:
    """Recover the permutation inside a small RC4 from the start of its key stream. Planted."""
    hidden, target = random.permutation(entries), 0
    state, pointer = draft.variables(entries, entries), draft.variables(1)
    permutation(draft, state)
    for step in np.arange(1, entries + extra + 1) % entries:
        target = (target + hidden[step]) % entries
        hidden[[step, target]] = hidden[[target, step]]
        output = hidden[(hidden[step] + hidden[target]) % entries]
        after, (moved, read) = draft.variables(entries, entries), draft.variables(entries, 2)
        for terms in [(pointer, state[step], moved), (state[step], after[step], read)]:
            draft.require(lambda one, other, total: (one + other) % entries == total, *terms)
        for old, new, swapped, shown in zip(
            state, after, indicators(draft, moved), indicators(draft, read), strict=True
        ):
            draft.require(lambda flag, one, other: flag == (one == other), swapped, old, after[step])
            draft.require(lambda flag, value, output=output: flag == (value == output), shown, new)
            if old != state[step]:
                scope = swapped, state[step], old, new
                draft.require(lambda flag, given, kept, value: value == np.where(flag, given, kept), *scope)
        state, pointer = after, moved


def disclosure_attack(draft: Draft, random: Generator, users: int, batch: int = 6, rounds: float = 3) -> None:
    """Find whom a sender writes to through an anonymising mix: each batch reaches one of her contacts. Planted."""
    known, contacts = draft.variables(2, users), random.choice(users, users // 8, replace=False)
    for contact in random.choice(contacts, round(rounds * users)):
        recipients = np.union1d(random.choice(users, batch - 1, replace=False), contact)
        draft.require(lambda flags: flags.any(axis=1), known[recipients])
    draft.count_matches(known, np.ones(users, int), len(contacts), 4)


def generalised_birthday(draft: Draft, random: Generator, length: int, lists: int = 7, bits: int = 3) -> None:
    """Pick a hash from each list so that their exclusive or is zero, as in the Equihash proof of work. Planted."""
    picks, hidden = draft.variables(length, lists), random.integers(length, size=lists)
    for _ in range(int(np.ceil(lists * np.log2(length) / bits))):
        digits = random.integers(2**bits, size=(lists, length))
        digits[0, hidden[0]] ^= np.bitwise_xor.reduce(digits[range(lists), hidden])
        terms = draft.variables(2**bits, lists)
        for pick, term, own in zip(picks, terms, digits, strict=True):
            draft.allow(list(enumerate(own)), pick, term)
        follow(draft, random.permutation(terms), lambda total, digit: total ^ digit, [0])


def rule_identification(draft: Draft, random: Generator, cells: int, colours: int = 3, steps: int = 3) -> None:
    """Find the rule of a cellular automaton on a ring from two snapshots that are some steps apart. Planted."""
    rule, hidden = draft.variables(colours, colours**3), random.integers(colours, size=colours**3)
    history, picture = draft.variables(colours, steps + 1, cells), random.integers(colours, size=cells)
    windows, cases = np.add.outer(range(cells), [-1, 0, 1]) % cells, tuples(colours, 3)
    draft.fix(history[0], picture)
    for step in range(steps):
        picture = hidden[picture[windows] @ [colours**2, colours, 1]]
        for window, cell in zip(history[step, windows], history[step + 1], strict=True):
            possible = np.all([np.isin(cases[:, place], draft.domains[window[place]]) for place in range(3)], axis=0)
            applies = draft.variables(2, possible.sum())
            draft.allow(np.column_stack([cases[possible], np.eye(len(applies), dtype=int)]), window, applies)
            for scope in zip(applies, rule[possible], strict=True):
                draft.require(lambda flag, entry, colour: (flag == 0) | (entry == colour), *scope, cell)
    draft.fix(history[-1], picture)
