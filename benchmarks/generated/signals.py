"""Recover signals, images and positions from measurements."""

from itertools import combinations, permutations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator

from .parts.draft import Draft, blocks, product, squares, tuples
from .parts.encodings import claim_once, permutation
from .parts.planting import observe, reveal, shortlist
from .parts.sampling import matchings, random_pairs


def common_lines(draft: Draft, random: Generator, pairs: int, degree: int = 6, peaks: int = 14) -> None:
    """Turn micrographs by the icosahedron's rotations, given the peaks of each pair's relative rotation. Planted."""
    turns = [turn for turn in permutations(range(5)) if sum(a > b for a, b in combinations(turn, 2)) % 2 == 0]
    composed = np.array([[turns.index(tuple(one[axis] for axis in other)) for other in turns] for one in turns])
    images, hidden = draft.variables(60, 2 * pairs), random.integers(60, size=2 * pairs)
    draft.fix(images[0], hidden[0])
    for one, others in enumerate(matchings(random, pairs, degree)):
        for other in others[others > one]:
            scores = random.random(60) + (composed[hidden[one]] == hidden[other])
            likely = np.argsort(-scores)[:peaks]
            draft.require(
                lambda first, second, likely=likely: (composed[first][:, likely] == second[:, None]).any(axis=1),
                *images[[one, other]],
            )


def deblurring(draft: Draft, random: Generator, side: int, noise: float = 1.25) -> None:
    """Recover a two-dimensional barcode from a photograph with a three-by-three blur and bounded noise. Planted."""
    modules, hidden = draft.variables(2, side, side), random.integers(2, size=(side, side))
    kernel = random.uniform(0.8, 1.2, 9)
    border = np.pad(np.zeros((side - 2, side - 2), bool), 1, constant_values=True)
    draft.fix(modules[border], hidden[border])
    for window in sliding_window_view(modules, (3, 3)).reshape(-1, 9):
        seen = hidden.flat[window] @ kernel + random.uniform(-noise, noise)
        draft.require(lambda values, seen=seen: np.abs(values @ kernel - seen) <= noise, window)


def deghosting(draft: Draft, random: Generator, targets: int, ghosts: float = 5) -> None:
    """Group the bearings taken at three stations into targets, where many lines meet at mere ghosts. Planted."""
    stations = 2 * np.exp(2j * np.pi * np.arange(3) / 3)
    places = np.sqrt(random.random(targets)) * np.exp(2j * np.pi * random.random(targets))
    normals = 1j * np.exp(1j * np.angle(places - stations[:, None]))
    lines = np.stack([normals.real, normals.imag, (normals.conj() * stations[:, None]).real], axis=2)
    lines = np.array([random.permutation(own) for own in lines])
    # Three lines meet where their determinant vanishes.
    misses = np.abs(np.cross(lines[0][:, None], lines[1]) @ lines[2].T)
    meeting = misses <= np.quantile(misses, (1 + ghosts) / targets**2)
    partners = draft.variables(targets, targets, 2)
    for pair, rows in zip(partners, map(np.argwhere, meeting), strict=True):
        for partner, column in zip(pair, rows.T, strict=True):
            draft.restrict(partner, np.unique(column))
        draft.allow(rows, pair)
    for station in partners.T:
        permutation(draft, station)


def jammed_codeword(draft: Draft, random: Generator, length: int, tones: int = 31, heard: int = 13) -> None:
    """Decode a low-density code over a prime field, each symbol sent as a tone among a jammer's tones. Planted."""
    symbols, hidden = draft.variables(tones, length), random.integers(tones, size=length)
    shortlist(draft, random, symbols, hidden, heard)
    slots = np.concatenate([random.permutation(length) for _ in range(3)])
    for checked in map(np.unique, np.array_split(slots, -(-len(slots) // 4))):
        factors = random.integers(1, tones, size=len(checked))
        observe(draft, lambda values, factors=factors: values @ factors % tones, symbols[checked], hidden[checked])


def localisation(draft: Draft, random: Generator, sensors: int, side: int = 10, links: float = 2.7) -> None:
    """Place sensors on a toroidal grid, given the rounded distances between random pairs of them. Planted."""

    def distance(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return np.rint(np.linalg.norm(np.minimum((one - other) % side, (other - one) % side), axis=-1))

    hidden, places = random.integers(side, size=(sensors, 2)), draft.variables(side, sensors, 2)
    for pair in random_pairs(random, sensors, links):
        measured = distance(*hidden[pair])
        draft.require(lambda one, other, measured=measured: distance(one, other) == measured, *places[pair])


def multiuser_detection(draft: Draft, random: Generator, senders: int, noise: float = 2.3) -> None:
    """Tell each sender's four-phase symbol from as many noisy, fading carriers, each shared by five. Planted."""
    symbols, hidden = draft.variables(4, senders), random.integers(4, size=senders)
    phases, sent, load = 1j ** np.arange(4), tuples(4, 5), np.zeros(senders)
    for _ in range(senders):
        users = np.argsort(load + random.random(senders))[:5]
        load[users] += 1
        gains = random.uniform(0.7, 1.3, 5) * np.exp(2j * np.pi * random.random(5))
        error = noise * np.sqrt(random.random()) * np.exp(2j * np.pi * random.random())
        heard = phases[hidden[users]] @ gains + error
        draft.allow(sent[np.abs((phases[sent] * gains).sum(axis=1) - heard) <= noise], symbols[users])


def phase_retrieval(draft: Draft, random: Generator, length: int, block: int = 3) -> None:
    """Recover a binary sequence from its periodic autocorrelation at each lag. Planted."""
    hidden, bits, pieces = random.integers(2, size=length), draft.variables(2, length), blocks(length, block)
    for lag in range(1, (length + 1) // 2):
        total = hidden @ np.roll(hidden, -lag)
        counts = draft.variables(total + 1, len(pieces) + 1)
        draft.fix(counts[[0, -1]], [0, total])
        for index, piece in enumerate(pieces):
            # At short lags the two factors share bits, and a scope has each once.
            scope, factors = np.unique(np.append(piece, (piece + lag) % length), return_inverse=True)

            def accumulates(values, before, after, factors=factors):
                return before + values[:, factors.reshape(2, -1)].all(axis=1).sum(axis=1) == after

            draft.require(accumulates, bits[scope], *counts[index : index + 2])


def ptychography(draft: Draft, random: Generator, side: int, step: float = 1.0) -> None:
    """Recover a four-phase specimen from the rough amplitude that a fresh speckle scatters at each place. Planted."""
    phases, hidden = draft.variables(4, side * side), random.integers(4, size=side * side)
    draft.fix(phases[0], hidden[0])
    for row, column in np.ndindex(side, side):
        lit = (row + np.array([0, 0, 0, 1, -1])) % side * side + (column + np.array([0, 1, -1, 0, 0])) % side
        waves = np.outer(np.exp(2j * np.pi * random.random(5)), 1j ** np.arange(4))

        def amplitude(values: np.ndarray, waves: np.ndarray = waves) -> np.ndarray:
            return np.abs(waves[range(5), values].sum(axis=1)) // step

        observe(draft, amplitude, phases[lit], hidden[lit])


def pulse_deinterleaving(draft: Draft, random: Generator, radars: int, pulses: int = 4, busy: float = 0.7) -> None:
    """Split a train of pulses into bursts, one from each radar, whose repetition intervals are known. Planted."""
    slots, train, intervals = round(radars * pulses / busy), set(), []

    def burst(start: int, interval: int) -> set[int]:
        return {(start + pulse * interval) % slots for pulse in range(pulses)}

    for interval in random.permutation(np.arange(1, slots // 2)).tolist():
        free = [start for start in range(slots) if len(burst(start, interval) - train) == pulses]
        if free and len(intervals) < radars:
            train |= burst(int(random.choice(free)), interval)
            intervals.append(interval)
    starts, claims = draft.variables(slots, len(intervals)), []
    for variable, interval in zip(starts, intervals, strict=True):
        draft.restrict(variable, [start for start in range(slots) if burst(start, interval) <= train])
        claims.append([burst(start, interval) for start in draft.domains[variable]])
    claim_once(draft, starts, claims)


def seismic_statics(draft: Draft, random: Generator, stations: int, traces: int = 6, peaks: int = 4) -> None:
    """Find the delays of shots, receivers and midpoints, whose sum is at a correlation peak of each trace. Planted."""
    delays, hidden = draft.variables(7, 3, stations), random.integers(7, size=(3, stations))
    cases = tuples(7, 3)
    for shot in range(stations):
        for offset in random.choice(np.arange(-7, 8), traces, replace=False):
            places = [0, 1, 2], (shot + offset * np.array([0, 2, 1])) % stations
            lags = [hidden[places].sum(), *random.choice(np.arange(3, 16), peaks - 1, replace=False)]
            draft.allow(cases[np.isin(cases.sum(axis=1), lags)], delays[places])


def shape_from_shading(draft: Draft, random: Generator, side: int, levels: int = 6, surveyed: float = 0.03) -> None:
    """Recover a terrain from a few heights and each patch's brightness, which tells only its steepness. Planted."""
    heights, hidden = draft.variables(levels, side, side), random.integers(levels, size=(side, side))
    reveal(draft, random, heights, hidden, surveyed)

    def shade(corners):
        # The two diagonals of a patch give its gradient.
        return np.hypot(corners[:, 0] - corners[:, 3], corners[:, 1] - corners[:, 2])

    for patch, truth in zip(squares(heights), squares(hidden), strict=True):
        observe(draft, shade, patch, truth, error=0.5)


def tomography(draft: Draft, random: Generator, side: int, slope: float = 0.4, density: float = 0.5) -> None:
    """Rebuild a binary picture from its sums along rows, columns and two families of slanted rays. Planted."""
    picture, pixels = random.random((side, side)) < density, draft.variables(2, side, side)
    rows, columns = np.indices((side, side))
    for rays in (rows, columns, np.floor(rows + slope * columns), np.floor(columns - slope * rows)):
        for ray in (rays == each for each in np.unique(rays)):
            draft.count_matches(pixels[ray], np.ones(ray.sum()), picture[ray].sum(), block=6)


def turbo_decoding(draft: Draft, random: Generator, sections: int, noise: float = 0.1, width: int = 3) -> None:
    """Decode a turbo code with its message bits punctured, given the number of errors in each parity stream. Planted.

    A table is a section of the trellis of an eight-state recursive encoder, and has a running count of errors.
    """

    def encode(state: np.ndarray, bits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        parities = []
        for bit in bits.T:
            fed = (bit ^ state >> 1 ^ state >> 2) & 1
            parities.append((fed ^ state ^ state >> 2) & 1)
            state = (2 * state + fed) % 8
        return state, np.transpose(parities)

    length = sections * width
    hidden, message, errors = random.integers(2, size=length), draft.variables(2, length), round(noise * length)
    cases = product(range(8), range(errors + 1), *[range(2)] * width)
    reached, sent = encode(cases[:, 0], cases[:, 2:])
    for order in (np.arange(length), random.permutation(length)):
        received = encode(0, hidden[order])[1] ^ (random.permutation(length) < errors)
        trellis = np.column_stack([draft.variables(8, sections + 1), draft.variables(errors + 1, sections + 1)])
        draft.fix([*trellis[0], trellis[-1, 1]], [0, 0, errors])
        for section, piece in enumerate(np.arange(length).reshape(-1, width)):
            rows = np.column_stack([cases, reached, cases[:, 1] + (sent != received[piece]).sum(axis=1)])
            draft.allow(rows[rows[:, -1] <= errors], trellis[section], message[order[piece]], trellis[section + 1])
