"""Synthesise, verify and diagnose circuits."""

from itertools import combinations, permutations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, product, tuples
from .parts.encodings import bound_total, exclude_overlaps
from .parts.sampling import groups


def balanced_functions(random: Generator, gates: int, fan_in: int) -> np.ndarray:
    """Truth tables with an axis for each input. Biased ones would make the deep wires nearly constant."""
    return random.permuted(np.tile(np.arange(2**fan_in) % 2, (gates, 1)), axis=1).reshape(gates, *[2] * fan_in)


def random_wiring(random: Generator, inputs: int, gates: int, fan_in: int) -> np.ndarray:
    """The wires that each gate reads, among the latest so many. The inputs come first, then a wire for each gate."""
    return np.array([gate + random.choice(inputs, fan_in, replace=False) for gate in range(gates)])


def simulate(wiring: np.ndarray, functions: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    wires = list(inputs)
    for sources, function in zip(wiring, functions, strict=True):
        wires.append(function[tuple(wires[source] for source in sources)])
    return np.array(wires)


def camouflaged_gates(draft: Draft, random: Generator, gates: int, inputs: int = 12, patterns: int = 16) -> None:
    """Recover the truth tables of a circuit's two-input gates from its wiring and its outputs on patterns. Planted."""
    wiring, functions = random_wiring(random, inputs, gates, 2), balanced_functions(random, gates, 2)
    entries, cases = draft.variables(2, gates, 4), tuples(2, 6)
    rows = np.column_stack([cases, cases[np.arange(len(cases)), cases[:, 4:] @ [2, 1]]])
    for wires in draft.variables(2, patterns, inputs + gates):
        seen = simulate(wiring, functions, random.integers(2, size=inputs))
        for end in (slice(inputs), slice(-inputs, None)):
            draft.fix(wires[end], seen[end])
        for gate, sources in enumerate(wiring):
            draft.allow(rows, entries[gate], wires[sources], wires[inputs + gate])


def cnot_synthesis(draft: Draft, random: Generator, gates: int, qubits: int = 5) -> None:
    """Build a random invertible linear map on qubits from exactly so many controlled-not gates."""
    pairs, matrix = np.array(list(permutations(range(qubits), 2))), np.eye(qubits, dtype=int)
    columns, rows = draft.variables(2, gates + 1, qubits, qubits), []
    draft.fix(columns[0], matrix)
    for control, target in random.choice(pairs, 100):
        matrix[:, target] ^= matrix[:, control]
    draft.fix(columns[-1], matrix)
    for control, target in pairs:
        for before in tuples(2, qubits):
            rows.append([control, target, *before, *(before ^ (np.arange(qubits) == target) * before[control])])
    for step, gate in enumerate(draft.variables(qubits, gates, 2)):
        for column in range(qubits):
            draft.allow(np.array(rows), gate, columns[step : step + 2, column])


def equivalence_miter(draft: Draft, random: Generator, inputs: int, depth: int = 3, fan_in: int = 4) -> None:
    """Find an input on which a circuit of look-up tables differs from a copy with inverted wires. There is none."""
    gates, cases = depth * inputs, tuples(2, fan_in)
    wiring, functions = random_wiring(random, inputs, gates, fan_in), balanced_functions(random, gates, fan_in)
    shared, inverted = draft.variables(2, inputs), np.append(np.zeros(inputs, int), random.integers(2, size=gates))
    original, copy = (np.append(shared, draft.variables(2, gates)) for _ in range(2))
    for output, (sources, function) in enumerate(zip(wiring, functions, strict=True), inputs):
        rows, scope = np.column_stack([cases, function.ravel()]), [*sources, output]
        draft.allow(rows, original[scope])
        draft.allow(rows ^ inverted[scope], copy[scope])
    draft.require(lambda one, other: (one ^ other != inverted[-4:]).any(axis=1), original[-4:], copy[-4:])


def fault_diagnosis(draft: Draft, random: Generator, faults: int, inputs: int = 20, gates: int = 90) -> None:
    """Explain a circuit's outputs on six test patterns by so many gates that are stuck at zero or one. Planted."""
    wiring, functions = random_wiring(random, inputs, gates, 3), balanced_functions(random, gates, 3)
    broken = functions.copy()
    broken[random.choice(gates, faults, replace=False)] = random.integers(2, size=(faults, 1, 1, 1))
    faulty, stuck_at = draft.variables(2, 2, gates)
    draft.count_matches(faulty, np.ones(gates), faults, block=5)
    for wires in draft.variables(2, 6, inputs + gates):
        seen = simulate(wiring, broken, random.integers(2, size=inputs))
        for end in (slice(inputs), slice(-inputs, None)):
            draft.fix(wires[end], seen[end])
        for gate, sources in enumerate(wiring):

            def behaves(fails, level, read, output, function=functions[gate]):
                return (level <= fails) & (output == np.where(fails, level, function[tuple(read.T)]))

            draft.require(behaves, faulty[gate], stuck_at[gate], wires[sources], wires[inputs + gate])


def filter_components(draft: Draft, random: Generator, stages: int, reels: int = 12, error: float = 0.04) -> None:
    """Tune Sallen-Key stages to their frequency and damping with standard parts from only a few reels. Planted."""
    ohms = np.outer([1, 10], [1, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 3.9, 4.7, 5.6, 6.8, 8.2]).ravel()
    farads = np.outer([1, 10], [1, 1.5, 2.2, 3.3, 4.7, 6.8]).ravel()
    catalogue, resistors, capacitors = np.r_[ohms, farads], np.arange(len(ohms)), len(ohms) + np.arange(len(farads))
    cases = product(resistors, resistors, capacitors, capacitors)
    cases = cases[cases[:, 0] <= cases[:, 1]]
    first, second, feedback, shunt = catalogue[cases].T
    period = np.sqrt(first * second * feedback * shunt)
    responses = np.log([period, shunt * (first + second) / period]).T
    hidden = np.r_[random.choice(resistors, reels - reels // 3, False), random.choice(capacitors, reels // 3, False)]
    loaded = draft.variables(2, len(catalogue))
    for target in random.choice(responses[np.isin(cases, hidden).all(axis=1)], stages, replace=False):
        parts, tuned = draft.variables(len(catalogue), 4), cases[(np.abs(responses - target) <= error).all(axis=1)]
        draft.allow(tuned, parts)
        for part, column in zip(parts, tuned.T, strict=True):
            draft.restrict(part, np.unique(column))
            for reel in np.unique(column):
                draft.require(lambda value, present, reel=reel: (value != reel) | (present == 1), part, loaded[reel])
    bound_total(draft, loaded, [np.arange(2)] * len(loaded), reels, reels)


def gate_sizing(draft: Draft, random: Generator, width: int, depth: int = 4, spare: float = 0.0) -> None:
    """Size the gates of a circuit to meet its clock within an area. A large gate slows its drivers. Planted."""

    def delay(own, driven):
        return -(-(2 + (2**driven).sum(axis=-1)) // 2 ** (own + 1))

    sizes, hidden = draft.variables(3, depth + 1, width), random.choice(3, (depth + 1, width), p=[0.3, 0.6, 0.1])
    draft.fix(sizes[-1], hidden[-1])
    arrivals, settled = draft.variables(1, width), np.zeros(width, int)
    drivers = np.arange(width)[:, None]
    for level in range(depth):
        ring = random.permutation(width)
        fanouts = np.column_stack([ring, np.roll(ring, 1)])[random.permutation(width)]
        settled = settled[drivers].max(axis=1) + delay(hidden[level], hidden[level + 1, fanouts])
        delays, outputs = draft.variables(6, width), draft.variables(settled.max() + 3, width)
        for gate in range(width):
            draft.require(
                lambda own, driven, taken: delay(own, driven) == taken,
                sizes[level, gate],
                sizes[level + 1, fanouts[gate]],
                delays[gate],
            )
            if level == depth - 1:
                draft.restrict(outputs[gate], range(settled[gate] + 1))
            draft.require(
                lambda inputs, taken, output: inputs.max(axis=1) + taken == output,
                arrivals[drivers[gate]],
                delays[gate],
                outputs[gate],
            )
        # Each level is a row of cells on the chip.
        bound_total(draft, sizes[level], [2 ** np.arange(3)] * width, 0, int((1 + spare) * (2 ** hidden[level]).sum()))
        arrivals, drivers = outputs, np.argsort(fanouts.ravel(), kind="stable").reshape(width, 2) // 2


def key_matrix(draft: Draft, random: Generator, keys: int, side: int = 7, chords: float = 1.3) -> None:
    """Place a keyboard's keys in its matrix, given chords of three that ghost, as corners of a rectangle. Planted."""

    def ghosts(shared: np.ndarray) -> np.ndarray:
        """Of the three pairs of keys, one shares a row and another a column."""
        return (shared.sum(axis=1) == 1).all(axis=1) & ~shared.all(axis=2).any(axis=1)

    # The keys on the diagonal name the rows and the columns.
    diagonal = np.eye(side, dtype=bool)
    hidden = np.vstack([np.argwhere(diagonal), random.permutation(np.argwhere(~diagonal))])[:keys]
    places, shares = draft.variables(side, keys, 2), np.zeros((keys, keys, 2), int)
    draft.fix(places[:side], hidden[:side])
    for one, other in combinations(range(keys), 2):
        shares[one, other] = draft.variables(2, 2)
        draft.require(lambda shared: ~shared.all(axis=1), shares[one, other])
        for line in zip(places[one], places[other], shares[one, other], strict=True):
            draft.require(lambda first, second, shared: (first == second) == shared, *line)
    trios = np.array(list(combinations(range(keys), 3)))
    firsts, seconds = trios[:, [0, 0, 1]], trios[:, [1, 2, 2]]
    for chord in random.permutation(np.flatnonzero(ghosts(hidden[firsts] == hidden[seconds])))[: round(chords * keys)]:
        draft.require(ghosts, shares[firsts[chord], seconds[chord]])


def pin_multiplexing(draft: Draft, random: Generator, peripherals: int, routes: int = 8, spare: float = 0.4) -> None:
    """Route each peripheral of a microcontroller to one of a few sets of three pins, none used twice. Planted."""
    pins = round(3 * peripherals * (1 + spare))
    options = groups(random, pins, peripherals * routes / pins, 3).reshape(peripherals, routes, 3)
    hidden = random.integers(routes, size=peripherals)
    options[np.arange(peripherals), hidden] = random.choice(pins, (peripherals, 3), replace=False)
    exclude_overlaps(draft, draft.variables(routes, peripherals), [list(map(set, each)) for each in options.tolist()])


def switch_fabric(draft: Draft, random: Generator, switches: int, stages: int = 11) -> None:
    """Set so many two-by-two switches in each stage of a network, so that it routes a given permutation. Planted."""
    wiring = [random.permutation(2 * switches).reshape(-1, 2) for _ in range(stages)]
    carried = np.arange(2 * switches)
    forward = [np.eye(2 * switches, dtype=bool)]
    for pairs in wiring:
        crossed = pairs[random.random(switches) < 0.5]
        carried[crossed] = carried[crossed[:, ::-1]]
        forward.append(forward[-1].copy())
        forward[-1][pairs] |= forward[-1][pairs[:, ::-1]]
    backward = [forward[0][carried]]
    for pairs in wiring[::-1]:
        backward.insert(0, backward[0].copy())
        backward[0][pairs] |= backward[0][pairs[:, ::-1]]
    signals = draft.variables(2 * switches, stages + 1, 2 * switches)
    for signal, possible in zip(signals.flat, np.vstack(forward) & np.vstack(backward), strict=True):
        draft.restrict(signal, np.flatnonzero(possible))
    for stage, pairs in enumerate(wiring):
        for pair in pairs:
            draft.require(
                lambda before, after: (before[:, 0] != before[:, 1]) & (np.sort(before) == np.sort(after)).all(axis=1),
                signals[stage, pair],
                signals[stage + 1, pair],
            )
