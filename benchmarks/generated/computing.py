"""Programs, protocols, databases and networks of computers."""

from itertools import combinations, pairwise

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, blocks, product, tuples
from .parts.encodings import exclude_overlaps, follow
from .parts.planting import observe
from .parts.sampling import edge_numbers, groups, matchings


def grammar_induction(
    draft: Draft, random: Generator, words: int, states: int = 4, letters: int = 3, length: int = 8
) -> None:
    """Find a small deterministic automaton that agrees with random labels on random words."""
    successors, accepting = draft.variables(states, letters, states), draft.variables(2, states)
    reached = {(): draft.variables(1)}

    def looks_up(state: np.ndarray, entries: np.ndarray, result: np.ndarray) -> np.ndarray:
        return entries[np.arange(len(state)), state] == result

    for word in map(tuple, random.permutation(tuples(letters, length))[:words]):
        for end, letter in enumerate(word):
            if word[: end + 1] not in reached:
                reached[word[: end + 1]] = draft.variables(states)
                draft.require(looks_up, reached[word[:end]], successors[letter], reached[word[: end + 1]])
        label = random.integers(2)
        draft.require(lambda state, flags, label=label: looks_up(state, flags, label), reached[word], accepting)


def lightpath_routing(draft: Draft, random: Generator, demands: int, side: int = 14, colours: int = 2) -> None:
    """Give each demand on an optical torus one of two routes and a wavelength of its own on each fibre. Planted."""

    def fibres(start: np.ndarray, moves: np.ndarray) -> list[frozenset]:
        nodes = np.cumsum([start, *moves], axis=0) % side @ [side, 1]
        return [frozenset(pair) for pair in pairwise(nodes.tolist())]

    claims, taken = [], set()
    # The network may fill up before all the demands are placed.
    for _ in range(50 * demands):
        start, directions = random.integers(side, size=2), np.diag(random.choice([-1, 1], 2))
        moves = np.repeat(directions, random.integers(1, 3, size=2), axis=0)
        routes = fibres(start, moves), fibres(start, moves[::-1])
        options = [{(fibre, colour) for fibre in route} for route in routes for colour in range(colours)]
        if free := [option for option in options if taken.isdisjoint(option)]:
            taken |= free[random.integers(len(free))]
            claims.append(options)
        if len(claims) == demands:
            break
    exclude_overlaps(draft, draft.variables(2 * colours, len(claims)), claims)


def link_delays(draft: Draft, random: Generator, pairs: int, hops: int = 5, probes: float = 1.1) -> None:
    """Find each link's delay in a network of so many pairs of routers, from the totals along some paths. Planted."""
    neighbours = matchings(random, pairs, 4)
    links, delays = edge_numbers(neighbours), draft.variables(4, 4 * pairs)
    hidden = random.integers(4, size=len(delays))
    for _ in range(round(probes * 2 * pairs)):
        route, path = [random.integers(2 * pairs)], []
        while len(path) < hops and (ports := np.flatnonzero(~np.isin(neighbours[route[-1]], route))).size:
            port = random.choice(ports)
            path.append(links[route[-1], port])
            route.append(neighbours[route[-1], port])
        observe(draft, lambda values: values.sum(axis=1), delays[path], hidden[path])


def mutual_testing(draft: Draft, random: Generator, pairs: int, faulty: float = 0.6) -> None:
    """Find so many faulty processors. Each compares its neighbours' results, and a faulty one may lie. Planted."""
    neighbours, broken = matchings(random, pairs, 3), draft.variables(2, 2 * pairs)
    hidden = random.permutation(2 * pairs) < round(faulty * 2 * pairs)
    cases = tuples(2, 3)
    for judge, around in enumerate(neighbours):
        for pair in map(list, combinations(around, 2)):
            mismatch = random.random() < 0.8 if hidden[judge] else hidden[pair].any()
            draft.allow(cases[(cases[:, 0] == 1) | (cases[:, 1:].any(axis=1) == mismatch)], broken[[judge, *pair]])
    draft.count_matches(broken, np.ones(2 * pairs, int), int(hidden.sum()), 4)


def overload_resolution(draft: Draft, random: Generator, names: int, calls: float = 2.4, overloads: int = 30) -> None:
    """Infer the types of names, and an overload for each call that takes them as they are or converted. Planted."""
    types, hidden = draft.variables(8, names), random.integers(8, size=names)
    converts = np.eye(8, dtype=bool)
    converts[range(1, 8), random.integers(np.arange(1, 8))] = True
    for arguments in groups(random, names, calls, 3):
        chosen, signatures = draft.variables(overloads), random.integers(8, size=(overloads, 3))
        signatures[random.integers(overloads)] = [
            random.choice(np.flatnonzero(row)) for row in converts[hidden[arguments]]
        ]
        for argument, wanted in zip(arguments, signatures.T, strict=True):
            draft.allow(np.argwhere(converts[:, wanted]), types[argument], chosen)


def perfect_hash(draft: Draft, random: Generator, keywords: int, alphabet: float = 0.55, weights: int = 8) -> None:
    """Weigh letters so that a keyword's length plus the weights of three of its letters is a minimal perfect hash."""
    letters = round(alphabet * keywords)
    spellings, lengths = groups(random, letters, keywords / letters, 3), random.integers(3, 12, size=keywords)
    weight, buckets, cases = draft.variables(weights, letters), draft.variables(keywords, keywords), tuples(weights, 3)
    for spelling, length, bucket in zip(spellings, lengths, buckets, strict=True):
        draft.allow(np.column_stack([cases, (length + cases.sum(axis=1)) % keywords]), weight[spelling], bucket)
    for pair in combinations(buckets, 2):
        draft.require(np.not_equal, *pair)


def port_mapping(draft: Draft, random: Generator, instructions: int, mixes: int = 6) -> None:
    """Find which of five ports can run each instruction, from the cycles that mixes of three take. Planted."""
    subsets = tuples(2, 5)[1:]
    choices = subsets[subsets.sum(axis=1) <= 2]
    confined = choices @ (1 - subsets).T == 0
    ports, hidden = draft.variables(len(choices), instructions), random.integers(len(choices), size=instructions)
    draft.fix(ports[0], hidden[0])
    slots = np.concatenate([random.permutation(instructions) for _ in range(mixes)])
    for mix in map(np.unique, np.array_split(slots, -(-len(slots) // 3))):
        repeats = random.integers(1, 4, size=len(mix))

        def cycles(values: np.ndarray, repeats: np.ndarray = repeats) -> np.ndarray:
            """The bottleneck is the set of ports with the most work confined to it, per port."""
            return (repeats @ confined[values] / subsets.sum(axis=1)).max(axis=1)

        observe(draft, cycles, ports[mix], hidden[mix])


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


def strips_planning(draft: Draft, random: Generator, steps: int, facts: int = 36, actions: int = 90) -> None:
    """Reach a state in exactly so many steps, by random actions with two preconditions and four effects. Planted."""
    needs, effects = np.full((2, actions, facts), -1)
    for action in range(actions):
        touched = random.choice(facts, 5, replace=False)
        needs[action, touched[:2]] = random.integers(2, size=2)
        effects[action, touched[1:]] = [1 - needs[action, touched[1]], *random.integers(2, size=3)]
    start = goal = random.integers(2, size=facts)
    for _ in range(steps):
        action = random.choice(np.flatnonzero(((needs < 0) | (needs == goal)).all(axis=1)))
        goal = np.where(effects[action] < 0, goal, effects[action])
    plan, states = draft.variables(actions, steps), draft.variables(2, steps + 1, facts)
    draft.fix(states[[0, -1]], [start, goal])
    for piece in blocks(facts, 3):
        cases = product(range(actions), *[range(2)] * len(piece))
        need, effect, before = needs[cases[:, :1], piece], effects[cases[:, :1], piece], cases[:, 1:]
        applicable = ((need < 0) | (need == before)).all(axis=1)
        rows = np.hstack([cases, np.where(effect < 0, before, effect)])[applicable]
        for step in range(steps):
            draft.allow(rows, plan[step], states[step : step + 2, piece])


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


def thread_interleaving(
    draft: Draft, random: Generator, steps: int, threads: int = 3, cells: int = 8, values: int = 4
) -> None:
    """Interleave threads to reach a memory dump. An instruction adds one cell and a constant to another. Planted."""
    owners, constants = np.arange(steps) % threads, random.integers(values, size=steps)
    targets, sources = groups(random, cells, steps / cells, 2).T
    start = random.integers(values, size=cells)
    dump, upcoming = start.copy(), np.arange(threads)
    for thread in random.permutation(owners):
        line = upcoming[thread]
        dump[targets[line]] = (dump[targets[line]] + dump[sources[line]] + constants[line]) % values
        upcoming[thread] += threads
    trace, operands = draft.variables(steps, steps), draft.variables(values, steps)
    memory, counters = draft.variables(values, steps + 1, cells), draft.variables(steps, steps + 1, threads)
    draft.fix(memory[[0, -1]], [start, dump])
    draft.fix(counters[0], 0)
    for thread in range(threads):
        line, done = product(range(steps), range(-(-steps // threads) + 1)).T
        own = owners[line] == thread
        rows = np.column_stack([line, done, done + own])[~own | (done == line // threads)]
        for step in range(steps):
            draft.allow(rows, trace[step], counters[step : step + 2, thread])
    line, operand, before = product(range(steps), range(values), range(values)).T
    for cell in range(cells):
        after = np.where(targets[line] == cell, (before + operand + constants[line]) % values, before)
        rows = np.column_stack([line, operand, before, after])[(sources[line] != cell) | (operand == before)]
        for step in range(steps):
            draft.allow(rows, trace[step], operands[step], memory[step : step + 2, cell])


def uncertain_relation(draft: Draft, random: Generator, attributes: int, records: int = 27, values: int = 4) -> None:
    """Pick one of two readings for each cell of a relation, so that random functional dependencies hold."""
    cells, dependencies = draft.variables(values, records, attributes), groups(random, attributes, 1, 3)
    for cell in cells.ravel():
        draft.restrict(cell, np.sort(random.choice(values, 2, replace=False)))
    for dependency in dependencies:
        for first, second in combinations(cells[:, dependency], 2):
            cases = product(*(draft.domains[cell] for cell in (*first, *second)))
            broken = ((cases[:, :3] == cases[:, 3:]) == [True, True, False]).all(axis=1)
            if broken.any():
                draft.allow(cases[~broken], first, second)
