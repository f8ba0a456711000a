"""How tables overlap: relLinkage (Karakashian, 2013), and what tells GAC from pairwise consistency.

An overlap that several pairs of tables share counts once.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .shape import Shape
from .summary import LOG_FLOOR, Features, Floats, evenly, log2, share, spread, spread_of_powers
from .values import Cells, sampled_variables

if TYPE_CHECKING:
    from portfolio.solvers import structure

MOST_TABLES = 20_000
MOST_OVERLAP_WORK = 3_000_000
MOST_PROJECTIONS = 400
MOST_TUPLES = 1_500_000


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

    chosen = list(range(len(shape.tables)))
    most = MOST_TABLES
    while True:
        if len(chosen) > most:
            chosen.sort(key=shape.table_rank)
            chosen = [chosen[place] for place in evenly(len(chosen), most)]
        scopes = [shape.tables[table][0] for table in chosen]
        try:
            return structure.subscopes(scopes, max_work=MOST_OVERLAP_WORK, budget=shape.budget), len(chosen)
        except structure.TooLarge:
            most = max(1, len(chosen) // 4)


def _single_variable_linkage(shape: Shape, overlapping: set[int]) -> tuple[Floats, float]:
    """The logs, and how many values each stands for."""
    variables = [variable for variable in sampled_variables(shape) if variable in overlapping]
    cells = Cells(shape, variables)
    others = np.array([math.log2(relation.space) for relation in cells.relations]) - np.log2(cells.lengths)
    with np.errstate(divide="ignore"):
        logs = cells.by_value(np.log2(cells.counts) - np.repeat(others, cells.lengths))
    return logs[cells.by_value((cells.counts > 0).astype(float)) >= 2], share(len(overlapping), len(variables))


def _holders(shape: Shape, variables: tuple[int, ...]) -> list[int]:
    rarest = min(variables, key=lambda variable: len(shape.columns[variable]))
    wanted = set(variables)
    return [table for table, _ in shape.columns[rarest] if wanted.issubset(shape.tables[table][0])]


def _linkage(shape: Shape, variables: tuple[int, ...], holders: list[int]) -> _Linkage:
    signatures, counts, logs = [], [], []
    log_space = float(np.log2(shape.sizes[list(variables)]).sum())
    for table in holders:
        shape.budget.check()
        scope, relation = shape.tables[table]
        keys = np.zeros(relation.count, dtype=np.uint64)
        for variable in variables:
            # Exact while the overlap's space fits in 64 bits, and a good hash past that.
            keys *= np.uint64(shape.sizes[variable] if log_space < 63 else 0x9E3779B97F4A7C15)
            keys += relation.tuples[:, scope.index(variable)].astype(np.uint64)
        distinct, repeats = np.unique(keys, return_counts=True)
        signatures.append(distinct)
        counts.append(repeats)
        logs.append(np.log2(repeats) - (math.log2(relation.space) - log_space))
    _, inverse, present = np.unique(np.concatenate(signatures), return_inverse=True, return_counts=True)
    products = np.where(present == len(holders), np.bincount(inverse, np.concatenate(logs)), -math.inf)
    tuples = np.concatenate(counts)
    unmatched = share(tuples[present[inverse] < len(holders)].sum(), tuples.sum())
    return _Linkage(products[present >= 2], unmatched, float(np.log2(tuples).mean()))


def _wide_linkages(shape: Shape, overlaps: list[tuple[int, ...]]) -> list[_Linkage]:
    """Of all the overlaps, or of as many as the limits on work allow."""

    def rank(variables: tuple[int, ...]) -> tuple[object, ...]:
        return len(variables), sorted(ranks[variable] for variable in variables)

    ranks = {variable: shape.variable_rank(variable) for variable in set().union(*overlaps)}
    overlaps = sorted(overlaps, key=rank)
    overlaps = [overlaps[place] for place in evenly(len(overlaps), MOST_PROJECTIONS // 2)]
    holders = [_holders(shape, variables) for variables in overlaps]
    tuples = sum(shape.tables[table][1].count for tables in holders for table in tables)
    excess = max(tuples / MOST_TUPLES, sum(map(len, holders)) / MOST_PROJECTIONS, 1)
    linkages = []
    for place in evenly(len(overlaps), max(1, int(len(overlaps) / excess))):
        tables = sorted(holders[place], key=shape.table_rank)[: MOST_PROJECTIONS // 4]
        linkages.append(_linkage(shape, overlaps[place], tables))
    return linkages


def overlap_features(shape: Shape) -> Features:
    subscopes, table_count = _overlaps(shape)
    sizes = subscopes.variables.lengths
    wide = np.flatnonzero(sizes > 1)
    single = set(subscopes.variables.select(np.flatnonzero(sizes == 1)).items.tolist())
    single_logs, single_weight = _single_variable_linkage(shape, single)
    linkages = _wide_linkages(shape, list(subscopes.variables.select(wide)))
    logs = np.concatenate([single_logs, *(each.logs for each in linkages)])
    weights = np.where(np.arange(len(logs)) < len(single_logs), single_weight, share(len(wide), len(linkages)))
    linkage, shift = spread_of_powers(logs, weights)
    members = subscopes.constraints.select(wide)
    degrees = np.array([len(columns) for columns in shape.columns.values()], dtype=float)
    pairs = len(shape.tables) * (len(shape.tables) - 1.0)
    return {
        "log_rel_linkage_mean": max(log2(linkage.mean) + shift, LOG_FLOOR),
        "log_rel_linkage_sd": max(log2(linkage.sd) + shift, LOG_FLOOR),
        "rel_linkage_cv": linkage.cv,
        # Shared variables for each pair of tables: the dual graph's density, with an edge counted by its label's size.
        "dual_density": share((degrees * (degrees - 1)).sum(), pairs),
        "subscopes_per_table": share(len(wide), table_count),
        "subscope_table_share": share(len(set(members.items.tolist())), table_count),
        "subscope_size_mean": spread(sizes[wide]).mean,
        "subscope_size_max": int(sizes[wide].max(initial=0)),
        "tables_per_subscope": spread(members.lengths).mean,
        "unmatched_tuple_share": spread([each.unmatched for each in linkages]).mean,
        "log_block_size": spread([each.block for each in linkages]).mean,
    }
