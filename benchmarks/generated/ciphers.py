"""Recover keys, states and plain texts."""

from functools import reduce
from itertools import pairwise, permutations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, blocks, product, tuples
from .parts.encodings import follow, permutation
from .parts.planting import observe
from .parts.sampling import groups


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


def cold_boot(draft: Draft, random: Generator, columns: int, rounds: int = 11, surviving: float = 0.096) -> None:
    """Recover a key from its AES-like schedule on half-bytes, in a memory where most ones have decayed. Planted."""
    box, values = random.permutation(16), np.arange(16)
    words, hidden = draft.variables(16, rounds * columns, 4), random.integers(16, size=(rounds * columns, 4))
    older, latest = tuples(16, 2).T
    for word in range(columns, len(words)):
        starts_round = word % columns == 0
        mixed = box ^ (word // columns) if starts_round else values
        for row in range(4):
            sources = [word - columns, word - 1], [row, (row + starts_round) % 4]
            hidden[word, row] = hidden[sources][0] ^ mixed[hidden[sources][1]]
            draft.allow(np.column_stack([older, latest, older ^ mixed[latest]]), words[sources], words[word, row])
    bits = (hidden[..., None] >> np.arange(4) & 1).reshape(rounds, -1)
    # Each round key keeps equally many ones, since hardness is very sensitive to their number.
    for round_key in bits:
        round_key[random.permutation(np.flatnonzero(round_key))[round(surviving * len(round_key)) :]] = 0
    for variable, mask in zip(words.flat, bits.reshape(-1, 4) @ [1, 2, 4, 8], strict=True):
        draft.restrict(variable, values[values & mask == mask])


def differential_trail(draft: Draft, random: Generator, boxes: int, rounds: int = 4, active: float = 1.8) -> None:
    """Find an iterative differential trail with so many active boxes a round, on average, in a random block cipher."""
    box, nibbles = random.permutation(16), tuples(2, 4)
    one, other = product(range(16), range(16)).T
    rows = np.unique(np.column_stack([nibbles[one ^ other], nibbles[box[one] ^ box[other]], one != other]), axis=0)
    rows = rows[rows[:, :8].sum(axis=1) != 2]  # As in PRESENT, one changed bit never changes just one.
    differences, flags = draft.variables(2, rounds, 4 * boxes), draft.variables(2, rounds, boxes)
    outputs = random.permuted(np.roll(differences, -1, axis=0), axis=1)
    for scope in zip(differences.reshape(-1, 4), outputs.reshape(-1, 4), flags.ravel(), strict=True):
        draft.allow(rows, *scope)
    draft.count_matches(flags.ravel(), np.ones(flags.size), round(active * rounds), block=4)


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


def goldreich_generator(draft: Draft, random: Generator, length: int, stretch: float = 1.5) -> None:
    """Invert Goldreich's generator: an output is the parity of three seed bits and the majority of three. Planted."""

    def predicate(bits: np.ndarray) -> np.ndarray:
        return (bits[..., :3].sum(axis=-1) + bits[..., 3:].sum(axis=-1) // 2) % 2

    hidden, seed = random.integers(2, size=length), draft.variables(2, length)
    for _ in range(round(stretch * length)):
        taps = random.choice(length, 6, replace=False)
        draft.require(lambda bits, true=hidden[taps]: predicate(bits) == predicate(true), seed[taps])


def hagelin_pins(draft: Draft, random: Generator, pins: int, text: float = 7.5, guesses: int = 14) -> None:
    """Set the pins of a Hagelin machine's six wheels, given its lugs and the likely letters of a message. Planted."""
    wheels = [draft.variables(2, pins + extra) for extra in range(6)]
    hidden, settings = random.integers(2, size=len(draft.domains)), tuples(2, 6)
    lugs = np.array([random.permutation(8)[:2] for _ in range(27)])
    # Two of the eight places on a bar face no wheel.
    shifts = np.pad(settings, [(0, 0), (0, 2)])[:, lugs].any(axis=2).sum(axis=1) % 26
    for step in random.choice(pins**3, round(text * pins), replace=False):
        active = np.array([wheel[step % len(wheel)] for wheel in wheels])
        true_shift = shifts[(settings == hidden[active]).all(axis=1)]
        likely = np.append(true_shift, random.permutation(np.setdiff1d(range(26), true_shift))[: guesses - 1])
        draft.allow(settings[np.isin(shifts, likely)], active)


def homophonic_cipher(
    draft: Draft, random: Generator, symbols: int, letters: int = 16, allowed: float = 0.3, repeats: float = 2.0
) -> None:
    """Give each cipher symbol a letter, so that the text has only the trigrams of a random language. Planted."""
    language, key = random.random((letters,) * 3) < allowed, random.permutation(symbols) % letters
    text = list(random.choice(symbols, 2, replace=False))
    while len(text) < repeats * symbols:
        following = language[key[text[-2]], key[text[-1]]]
        fresh = np.setdiff1d(range(symbols), text[-2:])
        fitting = fresh[following[key[fresh]]]
        text.append(random.choice(fitting if len(fitting) else fresh))
        following[key[text[-1]]] = True  # A dead end gets a way out.
    meanings = draft.variables(letters, symbols)
    for trigram in np.lib.stride_tricks.sliding_window_view(text, 3):
        draft.allow(np.argwhere(language), meanings[trigram])


def lagged_fibonacci(draft: Draft, random: Generator, lag: int, words: int = 32, rounds: float = 3.35) -> None:
    """Recover the state of a lagged Fibonacci generator with three taps from the three-sided dice it rolls. Planted."""
    taps = np.append(0, random.choice(np.arange(1, lag), 2, replace=False))
    hidden = random.integers(words, size=round(rounds * lag))
    stream, rolls = draft.variables(words, len(hidden)), random.permutation(words) % 3
    for start in range(len(hidden) - lag):
        hidden[start + lag] = hidden[start + taps].sum() % words
    for word, value in zip(stream, hidden, strict=True):
        draft.restrict(word, np.flatnonzero(rolls == rolls[value]))
    for start, word in enumerate(stream[lag:]):
        draft.require(lambda tapped, fresh: tapped.sum(axis=1) % words == fresh, stream[start + taps], word)


def learning_with_errors(draft: Draft, random: Generator, length: int, samples: float = 1.1, modulus: int = 17) -> None:
    """Find a ternary secret from sparse inner products modulo a prime, each off by at most two. Planted."""
    secret, hidden, cases = draft.variables(3, length), random.integers(3, size=length), tuples(3, 6)
    for used in groups(random, length, samples, 6):
        errors = (cases - hidden[used]) @ random.integers(1, modulus, size=6) + random.integers(5)
        draft.allow(cases[errors % modulus < 5], secret[used])


def pearson_preimage(draft: Draft, random: Generator, length: int, letters: int = 3, states: int = 16) -> None:
    """Find a password from Pearson hashes of its rotations, which have about as many bits as it has. Planted."""
    password, hidden = draft.variables(letters, length), random.integers(letters, size=length)
    substitution, codes = random.permutation(states), random.choice(states, letters, replace=False)

    def advance(state: int, letter: int) -> int:
        return int(substitution[state ^ codes[letter]])

    hashes = int(np.ceil(length * np.log(letters) / np.log(states)))
    for shift in np.arange(hashes) * length // hashes:
        follow(draft, np.roll(password, shift), advance, {reduce(advance, np.roll(hidden, shift), 0)})


def permuted_kernel(draft: Draft, random: Generator, length: int, prime: int = 13, equations: float = 0.86) -> None:
    """Break Shamir's scheme: reorder a vector so that a sparse matrix maps it to a given syndrome. Planted."""
    entries, hidden = draft.variables(prime, length), random.permutation(length) % prime
    for terms in groups(random, length, equations, 4):
        weights = random.integers(1, prime, 4)
        observe(draft, lambda values, weights=weights: values @ weights % prime, entries[terms], hidden[terms])
    for value, copies in enumerate(np.bincount(hidden)):
        draft.count_matches(entries, np.full(length, value), copies, 1)


def playfair_square(draft: Draft, random: Generator, digraphs: int, side: int = 7) -> None:
    """Recover the square of a Playfair cipher from so many pairs of letters and their encryptions. Planted."""
    plain = np.array(list(permutations(range(side * side), 2)))
    rows, columns = np.divmod(plain, side)
    same_row, same_column = rows[:, :1] == rows[:, 1:], columns[:, :1] == columns[:, 1:]
    cipher = (rows + same_column) % side * side + np.where(same_row, (columns + 1) % side, columns[:, ::-1])
    cases, hidden = np.hstack([plain, cipher]), random.permutation(side * side)
    places, letters = draft.variables(side * side, side * side), np.argsort(hidden)
    # Shifting the square changes nothing.
    draft.fix(places[0], hidden[0])
    permutation(draft, places)
    for case in random.permutation(cases)[:digraphs]:
        _, first, back = np.unique(case, return_index=True, return_inverse=True)
        draft.allow(cases[(cases == cases[:, first[back]]).all(axis=1)][:, first], places[letters[case[first]]])


def power_analysis(draft: Draft, random: Generator, words: int, rounds: int = 2) -> None:
    """Recover a cipher's state from a power trace that gives two likely Hamming weights for each half-byte. Planted."""
    box, weights = random.permutation(16), tuples(2, 4).sum(axis=1)
    states, hidden = draft.variables(16, rounds + 1, words), [random.integers(16, size=words)]
    wiring = [random.permutation(words)[np.add.outer(range(words), [0, 1, 3]) % words] for _ in range(rounds)]

    def substitute(inputs: np.ndarray) -> np.ndarray:
        return box[np.bitwise_xor.reduce(inputs, axis=1)]

    for sources in wiring:
        hidden.append(substitute(hidden[-1][sources]))
    for word, value in zip(states.flat, np.ravel(hidden), strict=True):
        reading = weights[value] + random.choice([-0.5, 0.5])
        draft.restrict(word, np.flatnonzero(np.abs(weights - reading) < 1))
    for step, word in np.ndindex(rounds, words):
        scope = states[step, wiring[step][word]], states[step + 1, word]
        draft.require(lambda inputs, output: substitute(inputs) == output, *scope)


def quadratic_equations(draft: Draft, random: Generator, unknowns: int, modulus: int = 5, arity: int = 4) -> None:
    """Solve as many random quadratic equations as unknowns over a prime field, each in a few of the unknowns."""
    variables, cases = draft.variables(modulus, unknowns), tuples(modulus, arity)
    affine = np.column_stack([cases, np.ones(len(cases), dtype=int)])
    for form in random.integers(modulus, size=(unknowns, arity + 1, arity + 1)):
        roots = (affine @ form * affine).sum(axis=1) % modulus == 0
        draft.allow(cases[roots], random.choice(variables, arity, replace=False))


def rule_thirty(draft: Draft, random: Generator, width: int) -> None:
    """Recover the seed of Wolfram's generator, a ring of cells under rule 30, from one cell's history. Planted."""
    cells, state = draft.variables(2, width, width), random.integers(2, size=width)
    left, centre, right = tuples(2, 3).T
    rule = np.column_stack([left, centre, right, left ^ (centre | right)])
    for step, row in enumerate(cells):
        draft.fix(row[0], state[0])
        state = np.roll(state, 1) ^ (state | np.roll(state, -1))
        if step:
            for place in range(width):
                draft.allow(rule, cells[step - 1].take([place - 1, place, place + 1], mode="wrap"), row[place])


def shredded_page(draft: Draft, random: Generator, strips: int, false_matches: float = 2.6) -> None:
    """Order the strips of a shredded page, given which edges could continue which. Planted."""
    places, hidden = draft.variables(strips, strips), random.permutation(strips)
    continues = random.random((strips, strips)) < false_matches / strips
    continues[hidden[:-1], hidden[1:]] = True
    # The margins are blank, which gives the outer strips away.
    draft.fix(places[[0, -1]], hidden[[0, -1]])
    for place in range(strips - 1):
        draft.allow(np.argwhere(continues), places[place : place + 2])
    permutation(draft, places)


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
