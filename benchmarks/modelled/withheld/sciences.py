"""Parts, strains, salts and roots, told from how they behave together."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product
from ..planting import observe
from ..sampling import even_groups, even_sample


def resistor_bridges(
    draft: Draft, random: Generator, resistors: int, bridges: float = 1.2, error: float = 0.04
) -> None:
    """Tell unmarked resistors' values from the size of the current across Wheatstone bridges of five. Planted."""
    ohms = np.array([1.0, 1.5, 2.2, 3.3, 4.7])

    def deflection(values: np.ndarray) -> np.ndarray:
        """The root of the share of the supply's current that takes the middle resistor."""
        first, second, third, fourth, middle = ohms[values].T
        loops = middle * (first + second + third + fourth) + (first + third) * (second + fourth)
        return np.sqrt(np.abs(first * fourth - second * third) / loops)

    parts, hidden = draft.variables(len(ohms), resistors), random.integers(len(ohms), size=resistors)
    for bridge in even_groups(random, resistors, round(bridges * resistors), 5):
        observe(draft, deflection, parts[bridge], hidden[bridge], error)


def polariser_stacks(
    draft: Draft, random: Generator, filters: int, stacks: float = 1.1, angles: int = 7, error: float = 0.4
) -> None:
    """Find the axes of unmarked polarisers from the light that gets through stacks of four, by Malus. Planted."""

    def darkness(values: np.ndarray) -> np.ndarray:
        # With an odd number of angles no two filters are crossed, so some light always passes.
        return -np.log(np.cos(np.diff(values) * np.pi / angles) ** 2).sum(axis=1)

    axes, hidden = draft.variables(angles, filters), random.integers(angles, size=filters)
    draft.fix(axes[0], hidden[0])
    for stack in even_groups(random, filters, round(stacks * filters), 4):
        observe(draft, darkness, axes[stack], hidden[stack], error)


def cherry_pollination(draft: Draft, random: Generator, trees: int, crosses: float = 4.2, alleles: int = 6) -> None:
    """Find each tree's two incompatibility alleles from fully fertile crosses, in which none is shared. Planted."""
    carried = (1 << np.column_stack(np.triu_indices(alleles, 1))).sum(axis=1)
    disjoint = (carried[:, None] & carried) == 0
    genotypes, hidden = draft.variables(len(carried), trees), np.arange(trees) % len(carried)
    # Tester trees give the alleles their names.
    draft.fix(genotypes[: alleles - 1], hidden[: alleles - 1])
    for pair in even_sample(random, np.argwhere(np.triu(disjoint[hidden][:, hidden])), round(crosses * trees)):
        draft.allow(np.argwhere(disjoint), genotypes[pair])


def spectral_levels(
    draft: Draft, random: Generator, levels: int, transitions: float = 3.6, energies: int = 30, lines: int = 10
) -> None:
    """Find an atom's levels by Ritz's principle: a jump between parities gives one of a few likely lines. Planted."""
    terms, hidden = draft.variables(energies, levels), random.integers(energies, size=levels)
    draft.fix(terms[0], hidden[0])
    allowed = product(range(0, levels, 2), range(1, levels, 2))
    for even, odd in even_sample(random, allowed, round(transitions * levels)):
        likely = np.append(random.permutation(energies)[: lines - 1], abs(hidden[even] - hidden[odd]))
        draft.require(lambda one, other, seen=likely: np.isin(np.abs(one - other), seen), terms[even], terms[odd])


def unlabelled_bottles(draft: Draft, random: Generator, bottles: int, mixtures: float = 4, ions: int = 7) -> None:
    """Name the salt in each bottle from the number of precipitates that form when two are mixed. Planted."""
    # Every ion has as many insoluble partners, so that one test alone says little about a bottle.
    insoluble = np.isin((np.arange(ions)[:, None] - np.arange(ions)) % ions, np.arange(1, ions) ** 2 % ions)
    cations, anions = np.nonzero(~insoluble)

    def precipitates(values: np.ndarray) -> np.ndarray:
        return insoluble[cations[values], anions[values[:, ::-1]]].sum(axis=1)

    salts, hidden = draft.variables(len(cations), bottles), random.integers(len(cations), size=bottles)
    draft.fix(salts[:2], hidden[:2])
    for pair in even_sample(random, np.column_stack(np.triu_indices(bottles, 1)), round(mixtures * bottles)):
        observe(draft, precipitates, salts[pair], hidden[pair])


def tropical_roots(
    draft: Draft, random: Generator, unknowns: int, equations: float = 1.8, values: int = 6, terms: int = 12
) -> None:
    """Find a common root of tropical polynomials in four unknowns: the least term of each is tied. Planted."""
    point, hidden = draft.variables(values, unknowns), random.integers(values, size=unknowns)
    monomials = product(*[range(-1, 2)] * 4)
    for used in even_groups(random, unknowns, round(equations * unknowns), 4):
        exponents = random.permutation(monomials)[:terms].T
        coefficients = random.integers(values, size=terms) - random.integers(values, size=4) @ exponents
        actual = hidden[used] @ exponents + coefficients
        least, second = np.argsort(actual)[:2]
        coefficients[least] += actual[second] - actual[least]

        def vanishes(at: np.ndarray, slopes: np.ndarray = exponents, offsets: np.ndarray = coefficients) -> np.ndarray:
            ranked = np.sort(at @ slopes + offsets)
            return ranked[:, 0] == ranked[:, 1]

        draft.require(vanishes, point[used])
