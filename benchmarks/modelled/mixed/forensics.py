"""Keys and mechanisms, reconstructed from intercepts and logs."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..draft import Draft, tuples


def two_tape_cipher(draft: Draft, random: Generator, loop: int, letters: int = 6, depth: int = 9) -> None:
    """Read a message under the sum of two looped key tapes, knowing only the trigrams of its language. Planted."""
    language = random.random((letters**2, letters)).argsort(axis=1).reshape([letters] * 3) < letters // 2
    message = random.integers(letters, size=2).tolist()
    while len(message) < depth * loop:
        message.append(random.choice(np.flatnonzero(language[message[-2], message[-1]])))
    loops = loop, round(1.38 * loop)
    tapes, hidden = [draft.variables(letters, own) for own in loops], [random.integers(letters, size=n) for n in loops]
    # A constant can move from one tape to the other.
    draft.fix(tapes[0][0], hidden[0][0])
    text = draft.variables(letters, len(message))
    for time, letter in enumerate(message):
        sent = (letter + sum(tape[time % len(tape)] for tape in hidden)) % letters
        scope = [text[time], *(tape[time % len(tape)] for tape in tapes)]
        draft.require(lambda values, sent=sent: values.sum(axis=1) % letters == sent, scope)
    for time in range(len(message) - 2):
        draft.allow(np.argwhere(language), text[time : time + 3])


def protocol_inference(draft: Draft, random: Generator, states: int, replies: int = 3, log: int = 7) -> None:
    """Infer a server's state machine from one log of requests and replies. A state has a known reply. Planted."""
    cycle, machine = random.permutation(states), random.integers(states, size=(states, 2))
    machine[cycle, random.integers(2, size=states)] = np.roll(cycle, 1)
    walk, requests, tried = [0], [], np.zeros((states, 2))
    for _ in range(log * states):
        requests.append(np.argmin(tried[walk[-1]] + 2 * random.random(2)))
        tried[walk[-1], requests[-1]] += 1
        walk.append(machine[walk[-1], requests[-1]])
    moves, visits = draft.variables(states, states, 2), draft.variables(states, len(walk))
    heard = np.array(walk) % replies
    for visit, reply in zip(visits, heard, strict=True):
        draft.restrict(visit, range(reply, states, replies))
    for (before, after), request in zip(pairwise(visits), requests, strict=True):
        sources = draft.domains[before]
        flags = draft.variables(2, len(sources))
        draft.allow(np.column_stack([sources, np.eye(len(sources), dtype=int)]), before, flags)
        for flag, move in zip(flags, moves[sources, request], strict=True):
            draft.require(lambda here, move, target: (here == 0) | (move == target), flag, move, after)

    # States with the same reply are numbered in the order of their first visits.
    def meet(known: int, state: int) -> int | None:
        return max(known, state // replies + 1) if state // replies <= known else None

    for reply in np.unique(heard):
        follow(draft, visits[heard == reply], meet, range(states))


def shrinking_generator(draft: Draft, random: Generator, cells: int, clocks: float = 3) -> None:
    """Recover two shift registers from those bits of one that the other lets through, in so many clocks. Planted."""
    length = round(clocks * cells)
    streams, hidden, cases = draft.variables(2, 2, length), random.integers(2, size=(2, length)), tuples(2, 3)
    for stream, bits, degree in zip(streams, hidden, [cells // 2, cells - cells // 2], strict=True):
        taps, bits[0] = np.array([0, random.integers(1, degree), degree]), 1
        for time in range(length - degree):
            bits[time + degree] = bits[time] ^ bits[time + taps[1]]
            draft.allow(cases[cases.sum(axis=1) % 2 == 0], stream[time + taps])
    output = hidden[1, hidden[0] == 1].tolist()

    def advance(sent: int, selected: int, bit: int) -> int | None:
        return sent + selected if not selected or output[sent : sent + 1] == [bit] else None

    follow(draft, streams.T, advance, [len(output)])
