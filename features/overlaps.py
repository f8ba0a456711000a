"""How tables overlap: relLinkage (Karakashian, 2013), and what tells GAC from pairwise consistency.

An overlap that several pairs of tables share counts once.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .shape import Shape
from .summary import LOG_FLOOR, Features, Floats, Integers, evenly, log2, share, spread, spread_of_powers

if TYPE_CHECKING:
    from portfolio.solvers import structure

MOST_TABLES = 20_000
MOST_SPARE_OVERLAPS = 10_000
"""Beyond two for each table."""
MOST_OVERLAP_WORK = 1_500_000
MOST_PROJECTIONS = 200
MOST_TUPLES = 400_000


class _Linkage(NamedTuple):
    logs: Floats
    """log2 of relLinkage, for each tuple of the overlap that two or more tables hold."""
    unmatched: float
    """The share of its tables' tuples that lack a partner in some other."""
    block: float
    """The mean log2 of how many tuples of a table agree on the overlap."""


def _overlaps(shape: Shape) -> tuple[structure.Subscopes, int]:
    """The overlaps among all tables, or among a sample where they are too many; and how many tables that is."""
    from portfolio.solvers import structure  # Late, since a run that its probe settles needs none of its kernels.

    scopes, most = shape.scopes, MOST_TABLES
    ranked = None
    while True:
        if len(scopes) > most:
            ranked = shape.ranked_tables(np.arange(len(scopes))) if ranked is None else ranked
            scopes = [shape.scopes[table] for table in ranked[evenly(len(ranked), most)].tolist()]
        cap = 2 * len(scopes) + MOST_SPARE_OVERLAPS
        try:
            found = structure.subscopes(scopes, max_count=cap, max_work=MOST_OVERLAP_WORK, budget=shape.budget)
            return found, len(scopes)
        except structure.TooLarge:
            most = max(1, len(scopes) // 4)


def _single_variable_linkage(shape: Shape, variables: Integers) -> tuple[Floats, float]:
    """The logs, and how many values each stands for."""
    cells = shape.cells
    overlapping = np.bincount(variables, minlength=len(shape.sizes))[cells.variables] > 0
    others = shape.log_spaces[cells.tables] - np.log2(cells.lengths)
    with np.errstate(divide="ignore"):
        logs = cells.by_value(np.log2(cells.counts) - np.repeat(others, cells.lengths))
    kept = np.repeat(overlapping, cells.sizes) & (cells.by_value((cells.counts > 0).astype(float)) >= 2)
    return logs[kept], share(len(variables), np.count_nonzero(overlapping))


def _linkage(shape: Shape, variables: tuple[int, ...], holders: list[int]) -> _Linkage:
    signatures, counts = [], []
    for table in holders:
        shape.budget.check()
        distinct, repeats = shape.relations[table].projection(list(map(shape.scopes[table].index, variables)))
        signatures.append(distinct)
        counts.append(repeats)
    tuples = np.concatenate(counts)
    log_tuples = np.log2(tuples)
    others = shape.log_spaces[holders] - float(np.log2(shape.sizes[list(variables)]).sum())
    logs = log_tuples - np.repeat(others, list(map(len, counts)))
    _, inverse, present = np.unique(np.concatenate(signatures), return_inverse=True, return_counts=True)
    products = np.where(present == len(holders), np.bincount(inverse, logs), -math.inf)
    unmatched = share(tuples[present[inverse] < len(holders)].sum(), tuples.sum())
    return _Linkage(products[present >= 2], unmatched, float(log_tuples.mean()))


def _wide_linkages(shape: Shape, overlaps: structure.Ragged) -> list[_Linkage]:
    """Of all the overlaps, or of as many as the limits on work allow."""
    from portfolio.solvers import structure

    if not len(overlaps):
        return []
    ranks, owners = shape.variable_ranks[overlaps.items].astype(float), overlaps.owners
    order = np.lexsort([np.bincount(owners, ranks**2), np.bincount(owners, ranks), overlaps.lengths])
    chosen = list(overlaps.select(order[evenly(len(order), MOST_PROJECTIONS // 2)]))
    tables_of = structure.Ragged.of_pairs(len(shape.sizes), shape.column_variables, shape.column_tables)
    holders = list(map(tables_of.common, chosen))
    tuples = shape.tuple_counts[np.concatenate(holders)].sum()
    excess = max(tuples / MOST_TUPLES, sum(map(len, holders)) / MOST_PROJECTIONS, 1)
    linkages = []
    for place in evenly(len(chosen), max(1, int(len(chosen) / excess))):
        tables = shape.ranked_tables(holders[place])[: MOST_PROJECTIONS // 2]
        affordable = np.count_nonzero(np.cumsum(shape.tuple_counts[tables]) <= MOST_TUPLES)
        linkages.append(_linkage(shape, chosen[place], tables[: max(2, int(affordable))].tolist()))
    return linkages


def overlap_features(shape: Shape) -> Features:
    subscopes, table_count = _overlaps(shape)
    sizes = subscopes.variables.lengths
    wide = np.flatnonzero(sizes > 1)
    single = subscopes.variables.select(np.flatnonzero(sizes == 1)).items
    single_logs, single_weight = _single_variable_linkage(shape, single)
    linkages = _wide_linkages(shape, subscopes.variables.select(wide))
    logs = np.concatenate([single_logs, *(each.logs for each in linkages)])
    weights = np.where(np.arange(len(logs)) < len(single_logs), single_weight, share(len(wide), len(linkages)))
    linkage, shift = spread_of_powers(logs, weights)
    members = subscopes.constraints.select(wide)
    degrees = shape.table_degrees.astype(float)
    pairs = len(shape.scopes) * (len(shape.scopes) - 1.0)
    return {
        "log_rel_linkage_mean": max(log2(linkage.mean) + shift, LOG_FLOOR),
        "log_rel_linkage_sd": max(log2(linkage.sd) + shift, LOG_FLOOR),
        "rel_linkage_cv": linkage.cv,
        # Shared variables for each pair of tables: the dual graph's density, with an edge counted by its label's size.
        "dual_density": share((degrees * (degrees - 1)).sum(), pairs),
        "subscopes_per_table": share(len(wide), table_count),
        "subscope_table_share": share(np.count_nonzero(np.bincount(members.items)), table_count),
        "subscope_size_mean": spread(sizes[wide]).mean,
        "subscope_size_max": int(sizes[wide].max(initial=0)),
        "tables_per_subscope": spread(members.lengths).mean,
        "unmatched_tuple_share": spread([each.unmatched for each in linkages]).mean,
        "log_block_size": spread([each.block for each in linkages]).mean,
    }
