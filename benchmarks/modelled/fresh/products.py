"""Choices of garments, colours, shortcuts and parts for a product."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import shortlist
from ..scopes import compatible_group, fitting_scopes
from ..totals import bound_total


def capsule_wardrobe(draft: Draft, random: Generator, garments: int, offers: int = 8, outfits: float = 1.4) -> None:
    """Pick fabrics so that each outfit of three has one formality, one pattern at most and no clash. Planted."""
    fabrics = 60
    hues, formality = random.integers(12, size=fabrics), random.integers(3, size=fabrics)
    patterned = random.random(fabrics) < 0.25

    def matches(three):
        clash = np.isin((hues[three] - np.roll(hues[three], 1, axis=1)) % 12, [3, 9]).any(axis=1)
        return ~clash & (np.ptp(formality[three], axis=1) <= 1) & (patterned[three].sum(axis=1) <= 1)

    chosen, hidden = draft.variables(fabrics, garments), random.integers(fabrics, size=garments)
    shortlist(draft, random, chosen, hidden, offers)
    for outfit in fitting_scopes(random, matches, hidden, 3, outfits):
        draft.require(matches, chosen[outfit])


def accessible_palette(draft: Draft, random: Generator, elements: int, offers: int = 10, touching: float = 4) -> None:
    """Colour an interface so that touching elements differ for every kind of colour blindness. Planted."""
    swatches = random.random((80, 3))
    # Each kind of eye lacks one of the three channels.
    squared = (swatches[:, None] - swatches) ** 2
    contrast = squared.sum(axis=2) - squared.max(axis=2)
    distinct = contrast > np.quantile(contrast, 0.35)
    colours, hidden = draft.variables(len(swatches), elements), random.integers(len(swatches), size=elements)
    shortlist(draft, random, colours, hidden, offers)
    for pair in fitting_scopes(random, lambda two: distinct[*two.T], hidden, 2, touching):
        draft.require(lambda two: distinct[*two.T], colours[pair])


def key_bindings(draft: Draft, random: Generator, commands: int, mnemonics: int = 6, menu: int = 9) -> None:
    """Bind commands to short key sequences, none a prefix of another in its mode, for few strokes in all. Planted."""
    words = ["".join("asd"[key] for key in row) for length in (1, 2, 3) for row in tuples(3, length)]
    apart = np.array([[not (one.startswith(other) or other.startswith(one)) for other in words] for one in words])
    bindings, hidden = draft.variables(len(words), commands), random.integers(len(words), size=commands)
    shortlist(draft, random, bindings, hidden, mnemonics)
    modes = [sorted(compatible_group(random, apart[np.ix_(hidden, hidden)], menu)) for _ in range(commands)]
    # The last mode is cut short, so that the pairs grow evenly with the commands.
    pairs = list(dict.fromkeys(pair for mode in modes for pair in combinations(mode, 2)))
    for one, other in pairs[: 9 * commands]:
        draft.require(lambda first, second: apart[first, second], bindings[one], bindings[other])
    strokes = np.array([len(word) - 1 for word in words])
    bound_total(draft, bindings, [strokes] * commands, 0, strokes[hidden].sum())


def shim_kit(draft: Draft, random: Generator, shims: int, gauges: int = 6, gaps: float = 1.6, at_hand: int = 4) -> None:
    """Choose each shim's thickness, so that some of the few that suit a joint fill its gap exactly. Planted."""
    chosen, hidden = draft.variables(gauges, shims), random.integers(gauges, size=shims)
    stock = np.array([np.sort(random.choice(np.arange(1, 2 * gauges), gauges, replace=False)) for _ in range(shims)])
    rows, stacks = tuples(gauges, at_hand), tuples(2, at_hand)[1:]
    for _ in range(round(gaps * shims)):
        suited = random.choice(shims, at_hand, replace=False)
        gap = stock[suited, hidden[suited]] @ random.choice(stacks)
        draft.allow(rows[(stock[suited, rows] @ stacks.T == gap).any(axis=1)], chosen[suited])
