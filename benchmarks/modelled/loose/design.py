"""Which choices a designer still has."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product, tuples
from ..planting import nearest, observe, reveal, shortlist


def wireless_microphones(
    draft: Draft, random: Generator, microphones: int, channels: int = 24, tunable: int = 6
) -> None:
    """Tune microphones so that near ones keep a gap, and no two mix to a third's frequency. Planted."""
    tunings, hidden = draft.variables(channels, microphones), random.integers(channels, size=microphones)
    shortlist(draft, random, tunings, hidden, tunable)
    near = nearest(random, microphones, 9)
    for pair in sorted({(min(row[0], other), max(row[0], other)) for row in near for other in row[1:]}):
        if gap := min(3, np.ptp(hidden[list(pair)])):
            draft.require(lambda one, other, gap=gap: np.abs(one - other) >= gap, *tunings[list(pair)])

    def clean(values):
        # Twice one frequency less another is the strongest product of mixing.
        return (np.abs(3 * values - values.sum(axis=1, keepdims=True)) > 1).all(axis=1)

    for trio in np.unique(np.sort(near[:, :3]), axis=0):
        if clean(hidden[None, trio])[0]:
            draft.require(clean, tunings[trio])


def origami_creases(draft: Draft, random: Generator, side: int, prescribed: float = 0.3) -> None:
    """Mark a triangular grid's creases as mountain or valley, so that each vertex folds flat, some given. Planted."""
    creases, cases = draft.variables(2, side + 1, side + 1, 3), tuples(2, 6)
    # With equal angles, a vertex folds flat just when mountains and valleys differ by two.
    rows, hidden = cases[np.abs(cases.sum(axis=1) - 3) == 1], np.full(creases.size, -1)
    for row, column in product(range(1, side + 1), range(1, side + 1)):
        arriving = [creases[row, column - 1, 0], creases[row - 1, column, 1], creases[row - 1, column - 1, 2]]
        scope = np.append(arriving, creases[row, column])
        hidden[scope] = random.choice(rows[((rows == hidden[scope]) | (hidden[scope] < 0)).all(axis=1)])
        draft.allow(rows, scope)
    reveal(draft, random, creases.ravel(), np.maximum(hidden, 0), prescribed)


def laminate_blending(draft: Draft, random: Generator, plies: int, panels: float = 0.8, thickness: int = 6) -> None:
    """Orient the plies of a composite skin, so that each panel, made of some of them, has its stiffness. Planted."""
    angles, hidden = draft.variables(4, plies), random.integers(4, size=plies)
    # The lamination parameters of fibres at 0, 45, 90 and 135 degrees. Outer plies count for more in bending.
    parameters, leverage = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]), np.diff(np.linspace(0, 1, thickness + 1) ** 3)
    for _ in range(round(panels * plies)):
        stack = np.sort(random.choice(plies, thickness, replace=False))
        observe(draft, lambda values: leverage @ parameters[values], angles[stack], hidden[stack], error=0.2)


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
