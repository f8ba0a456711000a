"""Synthesise, verify and diagnose circuits and programs."""

from itertools import permutations

import numpy as np
from numpy.random import Generator

from .draft import Draft, product, tuples


def random_wiring(random: Generator, inputs: int, gates: int, fan_in: int) -> np.ndarray:
    """The wires that each gate reads, among the latest so many. The inputs come first, then a wire for each gate."""
    return np.array([gate + random.choice(inputs, fan_in, replace=False) for gate in range(gates)])


def balanced_functions(random: Generator, gates: int, fan_in: int) -> np.ndarray:
    """Truth tables with an axis for each input. Biased ones would make the deep wires nearly constant."""
    return random.permuted(np.tile(np.arange(2**fan_in) % 2, (gates, 1)), axis=1).reshape(gates, *[2] * fan_in)


def simulate(wiring: np.ndarray, functions: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    wires = list(inputs)
    for sources, function in zip(wiring, functions, strict=True):
        wires.append(function[tuple(wires[source] for source in sources)])
    return np.array(wires)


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


def superoptimisation(
    draft: Draft, random: Generator, constants: int, examples: int = 6, length: int = 5, bits: int = 4
) -> None:
    """Find an accumulator machine's program that maps some random words to others, with so many constants."""
    words = 2**bits
    constant, before = product(range(words), range(words)).T
    rotated = (before * (words + 1)) >> (constant % bits)
    results = [before + constant, before ^ constant, before * constant, rotated, before ^ (before >> 1 & constant)]
    rows = np.column_stack([product(range(len(results)), range(words), range(words)), np.ravel(results) % words])
    rows = rows[np.isin(rows[:, 1], random.choice(words, constants, replace=False))]
    operations, operands = draft.variables(len(results), length), draft.variables(words, length)
    accumulators = draft.variables(words, length + 1, examples)
    draft.fix(accumulators[[0, -1]], [random.choice(words, examples, replace=False) for _ in range(2)])
    for step, example in np.ndindex(length, examples):
        draft.allow(rows, operations[step], operands[step], accumulators[step : step + 2, example])
