"""Tables: support clauses for two or three variables, and a decision diagram for more."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...problem.constraint import STAR
from .formula import FALSE, TRUE, Formula
from .integers import NARROW, Integer

Numbers: TypeAlias = NDArray[np.int64]

ANY = -1
"""The rank of a star."""
MOST_DENSE = 2**22
FEW_CONFLICTS = 4


class Layer(NamedTuple):
    """The edges of a diagram for one variable. Nodes are numbered from 0 in each layer, and each is on a full path."""

    sources: Numbers
    ranks: Numbers
    targets: Numbers


def add_columns(formula: Formula, *columns: ArrayLike) -> None:
    formula.extend(np.stack(np.broadcast_arrays(*columns, 0), axis=-1))


def add_groups(formula: Formula, heads: Sequence[ArrayLike], groups: Numbers, members: Numbers) -> None:
    """A clause for each place g of the heads: their literals there, and the members whose group is g."""
    count, fixed = np.size(heads[0]), len(heads) + 1
    formula.reserve(count + len(members) // 8)
    sizes = np.bincount(groups, minlength=count)
    starts = np.cumsum(sizes + fixed) - sizes - fixed
    cells = np.zeros(len(members) + fixed * count, dtype=np.int32)
    for place, head in enumerate(heads):
        cells[starts + place] = head
    by_group = np.argsort(groups, kind="stable")
    cells[np.arange(len(members)) + fixed * groups[by_group] + fixed - 1] = members[by_group]
    formula.extend(cells)


def require_pairs(one: Integer, other: Integer, allowed: NDArray[np.bool_], guard: int = TRUE) -> None:
    """For each value a clause of its supports (Gent, 2002), or a clause for each conflict if those are few."""
    formula = one.formula
    literals = np.array(one.direct()), np.array(other.direct())
    by_conflicts = []
    for own, partners, matrix in ((*literals, allowed), (*literals[::-1], allowed.T)):
        supports = matrix.sum(axis=1)
        loose = FEW_CONFLICTS * (len(partners) - supports) <= np.maximum(supports, FEW_CONFLICTS * (supports > 1))
        by_conflicts.append(loose)
        if not loose.all():
            groups, ranks = np.nonzero(matrix[~loose])
            add_groups(formula, [-own[~loose], -guard], groups, partners[ranks])
    rows, columns = np.nonzero(~allowed & by_conflicts[0][:, None] & by_conflicts[1])
    add_columns(formula, -guard, -literals[0][rows], -literals[1][columns])


def require_triples(integers: Sequence[Integer], ranks: Numbers) -> None:
    """Each pair of values implies one of its supports, for the variables whose pairs are not far more than the rows."""
    formula = integers[0].formula
    literals = [np.array(each.direct()) for each in integers]
    fewest = min(one.size * other.size for one, other in combinations(integers, 2))
    for one, other, third in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
        height, width = integers[one].size, integers[other].size
        if height * width > MOST_DENSE >= fewest:
            continue
        allowed = np.zeros((height, width), dtype=np.bool_)
        allowed[ranks[:, one], ranks[:, other]] = True
        if not allowed.all():
            require_pairs(integers[one], integers[other], allowed)
        rows, columns = np.nonzero(allowed)
        groups = np.searchsorted(rows * width + columns, ranks[:, one] * width + ranks[:, other])
        add_groups(formula, [-literals[one][rows], -literals[other][columns]], groups, literals[third][ranks[:, third]])


def require_path(formula: Formula, labels: Sequence[Numbers], layers: Sequence[Layer]) -> None:
    """Some path is taken; `labels` has each layer's literals by rank. Propagation reaches GAC (Abío et al., 2016)."""
    formula.reserve(2 * sum(len(layer.ranks) for layer in layers))
    nodes = np.array([TRUE])
    for number, (literals, (sources, ranks, targets)) in enumerate(zip(labels, layers, strict=True)):
        # An edge that alone leaves its source or enters its target needs no variable of its own.
        only_out, only_in = np.bincount(sources)[sources] == 1, np.bincount(targets)[targets] == 1
        following = np.zeros(targets.max() + 1, dtype=np.int64)
        following[targets[only_out & only_in]] = nodes[sources[only_out & only_in]]
        if len(following) == 1 and number == len(layers) - 1:
            following[0], only_in = TRUE, only_in & False
        new = following == 0
        following[new] = formula.literals(int(new.sum()))
        edges = np.where(only_out, nodes[sources], np.where(only_in, following[targets], 0))
        new = edges == 0
        edges[new] = formula.literals(int(new.sum()))
        for ends, at in ((nodes, sources), (following, targets)):
            apart = edges != ends[at]
            add_columns(formula, -edges[apart], ends[at[apart]])
            shared, groups = np.unique(at[apart], return_inverse=True)
            add_groups(formula, [-ends[shared]], groups, edges[apart])
        plain = ranks != ANY
        add_columns(formula, -edges[plain], literals[ranks[plain]])
        starred = formula.any_of(edges[~plain].tolist())
        add_groups(formula, [-literals, starred], ranks[plain], edges[plain])
        nodes = following


def _diagram(ranks: Numbers) -> list[Layer]:
    """The tree of the rows, with equal subtrees merged."""
    ranks = ranks[np.lexsort(ranks.T[::-1])]
    changed = np.ones(ranks.shape, dtype=np.bool_)
    changed[1:] = np.logical_or.accumulate(ranks[1:] != ranks[:-1], axis=1)
    below = np.zeros(len(ranks), dtype=np.int64)
    layers = []
    for place in reversed(range(ranks.shape[1])):
        opens = changed[:, place - 1] if place else np.arange(len(ranks)) == 0
        rows = np.flatnonzero(changed[:, place])
        edges = np.stack([ranks[rows, place], below[rows]], axis=1)
        text, cuts = edges.tobytes(), (np.flatnonzero(opens[rows]) * edges[0].nbytes).tolist()
        known: dict[bytes, int] = {}
        ends = [*cuts[1:], len(text)]
        merged = np.array([known.setdefault(text[a:b], len(known)) for a, b in zip(cuts, ends, strict=True)])
        node = np.cumsum(opens) - 1
        below = merged[node]
        kept = np.unique(merged, return_index=True)[1][below[rows]] == node[rows]
        layers.append(Layer(below[rows[kept]], edges[kept, 0], edges[kept, 1]))
    return layers[::-1]


def require_table(formula: Formula, integers: Sequence[Integer], cells: NDArray[Any], supports: bool) -> None:
    if not integers or not len(cells):
        formula.add(TRUE if bool(len(cells)) == supports else FALSE)
        return
    ranks = np.empty(cells.shape, dtype=np.int64)
    possible = np.ones(len(cells), dtype=np.bool_)
    listed = []
    for place, integer in enumerate(integers):
        column = cells[:, place].astype(np.int64)
        values = np.array(integer.values) if integer.size <= NARROW else np.unique(column)
        found = np.minimum(np.searchsorted(values, column), len(values) - 1)
        ranks[:, place] = np.where(column == STAR, ANY, found)
        possible &= (column == STAR) | (values[found] == column)
        listed.append(values)
    ranks = ranks[possible]
    plain = all(each.size <= NARROW for each in integers) and not (ranks == ANY).any()
    sizes = [each.size for each in integers]
    if not len(ranks):
        formula.add(FALSE if supports else TRUE)
    elif plain and len(integers) == 2 and (supports or len(ranks) > max(sizes)):
        allowed = np.full(sizes, not supports)
        allowed[ranks[:, 0], ranks[:, 1]] = supports
        require_pairs(integers[0], integers[1], allowed)
    elif plain and supports and len(integers) == 3:
        require_triples(integers, ranks)
    else:
        labels = [np.array(each.each_equals(values.tolist())) for each, values in zip(integers, listed, strict=True)]
        if supports:
            require_path(formula, labels, _diagram(ranks))
        else:
            formula.reserve(len(ranks))
            add_columns(formula, *[-np.append(each, TRUE)[ranks[:, place]] for place, each in enumerate(labels)])
