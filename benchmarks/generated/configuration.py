"""Products and plans that are put together from options."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, product, tuples
from .parts.encodings import all_different, bound_total, exclude_overlaps
from .parts.planting import limit, observe, shortlist
from .parts.sampling import groups, random_pairs


def drug_regimen(draft: Draft, random: Generator, conditions: int, drugs: int = 5, enzymes: float = 1.2) -> None:
    """Treat each condition with one drug, so that no pair interacts and no liver enzyme is overloaded. Planted."""
    choices, hidden = draft.variables(drugs, conditions), random.integers(drugs, size=conditions)
    for users in groups(random, conditions, enzymes, 4):
        burdens = random.integers(4, size=(4, drugs))
        limit(
            draft, lambda drug, burdens=burdens: burdens[range(4), drug].sum(axis=1), choices[users], hidden[users], 6
        )
    for pair in random_pairs(random, conditions, 2):
        safe = random.random((drugs, drugs)) > 0.2
        safe[tuple(hidden[pair])] = True
        draft.allow(np.argwhere(safe), choices[pair])


def feature_model(draft: Draft, random: Generator, branches: int, children: int = 5, rules: float = 1.5) -> None:
    """Select features from a tree with a range of children for each, under rules that cross the tree. Planted."""
    features, cases = draft.variables(2, 1 + branches * children), tuples(2, children + 1)
    hidden, counts = np.zeros(len(features), int), cases[:, 1:].sum(axis=1)
    hidden[0] = 1
    draft.fix(features[0], 1)
    for parent, below in enumerate(features[1:].reshape(branches, children)):
        least = random.integers(1, 4)
        rows = cases[np.where(cases[:, 0], (counts >= least) & (counts <= least + 2), counts == 0)]
        hidden[below] = random.choice(rows[rows[:, 0] == hidden[parent], 1:])
        draft.allow(rows, parent, below)
    cases = tuples(2, 4)
    # Two features together require one of two others.
    rows = cases[(cases != [1, 1, 0, 0]).any(axis=1)]
    for rule in groups(random, len(features), rules, 4):
        if (rows == hidden[rule]).all(axis=1).any():
            draft.allow(rows, features[rule])


def floor_plan(draft: Draft, random: Generator, rooms: int, slack: int = 4, doors: float = 0.25) -> None:
    """Place rectangular rooms on a floor without overlap, so that some pairs share a wall. Planted."""
    side = round(np.sqrt(6 * rooms))
    boxes = [np.array([[0, 0], [side, side]])]
    while len(boxes) < rooms + slack:
        box = boxes.pop(np.argmax([np.prod(high - low) for low, high in boxes]))
        axis, halves = np.argmax(box[1] - box[0]), [box.copy(), box.copy()]
        halves[0][1, axis] = halves[1][0, axis] = random.integers(box[0, axis] + 1, box[1, axis])
        boxes += halves
    boxes = random.permutation(boxes)[:rooms]
    shapes, places = boxes[:, 1] - boxes[:, 0], draft.variables(side * side, rooms)
    corners, hidden = tuples(side, 2), boxes[:, 0] @ [side, 1]
    for place, shape, corner in zip(places, shapes, boxes[:, 0], strict=True):
        # A room stays in the wing for which it was meant.
        draft.restrict(place, np.flatnonzero(((corners + shape <= side) & (np.abs(corners - corner) <= 3)).all(axis=1)))
    for pair in map(list, combinations(range(rooms), 2)):

        def gaps(values, extents=shapes[pair]):
            return np.sort(corners[values].max(axis=1) - (corners[values] + extents).min(axis=1))

        def adjoin(values, gaps=gaps):
            return (np.sign(gaps(values)) == [-1, 0]).all(axis=1)

        rows = product(*(draft.domains[place] for place in places[pair]))
        door = adjoin(hidden[None, pair])[0] and random.random() < doors
        allowed = adjoin(rows) if door else gaps(rows)[:, 1] >= 0
        if not allowed.all():
            draft.allow(rows[allowed], places[pair])


def map_labelling(draft: Draft, random: Generator, side: int, attempts: float = 0.3) -> None:
    """Put each town's name in one of eight places around it, so that no two names overlap. Planted."""
    anchors = np.delete(tuples(3, 2), 4, axis=0)
    claims, taken = [], set()
    for town in random.integers(side, size=(round(attempts * side**2), 2)):
        extent = np.array([2, random.integers(3, 7)])
        letters = np.argwhere(np.ones(extent))
        options = [set(map(tuple, (town - anchor * extent // 2 + letters).tolist())) for anchor in anchors]
        if taken.isdisjoint(hidden := options[random.integers(8)]):
            taken |= hidden
            claims.append(options)
    exclude_overlaps(draft, draft.variables(8, len(claims)), claims)


def master_keying(draft: Draft, random: Generator, keys: int, doors_per_key: float = 2, barred: int = 8) -> None:
    """Cut new keys beside those issued, so that a lock pinned for three holders stops the keys it bars. Planted."""
    depths, chambers = 4, 4
    bittings = tuples(depths, chambers)
    # A cutter cannot put a deep cut beside a shallow one.
    bittings = bittings[(np.abs(np.diff(bittings)) <= 1).all(axis=1)]
    cuts, hidden = draft.variables(depths, keys, chambers), random.choice(bittings, keys, replace=False)
    for key in cuts:
        draft.allow(bittings, key)
    draft.fix(cuts[: keys // 2], hidden[: keys // 2])
    cases = tuples(depths, 4)
    pinning = np.column_stack([cases, (cases[:, :1] != cases[:, 1:]).all(axis=1)])
    for holders in groups(random, keys, doors_per_key, 3):
        stopped = np.flatnonzero((hidden[:, None] != hidden[holders]).all(axis=1).any(axis=1))
        for key in random.permutation(stopped)[:barred]:
            jams = draft.variables(2, chambers)
            for chamber, jam in enumerate(jams):
                draft.allow(pinning, cuts[key, chamber], cuts[holders, chamber], jam)
            draft.allow(tuples(2, chambers)[1:], jams)


def menu_planning(draft: Draft, random: Generator, days: int, dishes: int = 40, available: int = 10) -> None:
    """Serve three courses a day that meet its nutrient targets, with no dish again within a week. Planted."""
    nutrients, meals = random.integers(10, size=(3, dishes, 2)), draft.variables(dishes, days, 3)
    hidden = np.empty((days, 3), int)
    for day, course in np.ndindex(days, 3):
        hidden[day, course] = random.choice(np.setdiff1d(range(dishes), hidden[max(0, day - 6) : day, course]))
    shortlist(draft, random, meals, hidden, available)
    for day in range(days):
        observe(draft, lambda served: nutrients[range(3), served].sum(axis=1), meals[day], hidden[day], error=1)
        for earlier in meals[max(0, day - 6) : day]:
            for pair in np.column_stack([earlier, meals[day]]):
                all_different(draft, pair)


def platform_design(draft: Draft, random: Generator, parts: int, models_per_part: float = 1, margin: int = 4) -> None:
    """Pick one version of each shared part, so that every model meets its mass, cost and power targets. Planted."""
    count = 7
    # What a version saves in one respect, it spends in the others.
    burdens = random.multinomial(24, random.dirichlet([2, 2, 2], (parts, count)))
    versions, hidden = draft.variables(count, parts), random.integers(count, size=parts)
    cases = tuples(count, 4)
    for used in groups(random, parts, models_per_part, 4):
        targets = burdens[used, hidden[used]].sum(axis=0) + random.multinomial(3 * margin, [1 / 3] * 3)
        draft.allow(cases[(burdens[used, cases].sum(axis=1) <= targets).all(axis=1)], versions[used])


def rack_configuration(draft: Draft, random: Generator, racks: int, slack: int = 0) -> None:
    """Buy racks within a budget, and plug each card into one in reach that has the power and the slots. Planted."""
    watts, slots, prices = np.array([[0, 9, 14, 20, 40], [0, 2, 4, 5, 9], [0, 2, 3, 4, 7]])
    reach = np.column_stack([random.permutation(3 * racks) // 3 for _ in range(3)])
    draws, hidden = random.integers(2, 8, size=len(reach)), random.integers(3, size=len(reach))
    models, plugs, cases = draft.variables(len(prices), racks), draft.variables(2, *reach.shape), tuples(2, 9)
    for own in plugs:
        draft.allow(np.eye(3, dtype=int), own)
    budget = slack
    for rack, model in enumerate(models):
        cards, cables = np.nonzero(reach == rack)
        fits = ((cases @ draws[cards])[:, None] <= watts) & (cases.sum(axis=1)[:, None] <= slots)
        # The largest model is rated for the hidden load.
        fits[:, -1] |= (cases == (hidden[cards] == cables)).all(axis=1)
        loads, kinds = np.nonzero(fits)
        draft.allow(np.column_stack([kinds, cases[loads]]), model, plugs[cards, cables])
        budget += prices[kinds[(cases[loads] == (hidden[cards] == cables)).all(axis=1)]].min()
    bound_total(draft, models, [prices] * racks, 0, budget)
