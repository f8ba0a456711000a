"""The default propagator: each constraint goes to the quickest filter for its kind."""

from __future__ import annotations

from collections.abc import Container, Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.engine import Engine
from ..core.filters import Filter, FilterQueue
from ..core.nogoods import Nogoods
from ..core.propagator import Fixpoint, Propagator
from ..lowering.network import NormalConstraint, Tabulated
from ..lowering.relation import Relation
from .bit_matrices import BitMatrices
from .compact_table import CompactTable
from .scanned_table import ScannedTable

LOOSE = 256
"""With this many supports for each conflict, counting the conflicts is quicker than following the supports."""

FEWEST_BUNDLED = 32
"""Fewer binary constraints than this are quick either way."""

SHORTEST_FOLLOWED_SUM = 6
"""A shorter sum is as quickly added up anew."""


def suits_cube(relation: Relation) -> bool:
    """Whether `TernaryTables` can hold it, and is worth the room. Compact-Table is as quick on a single word."""
    return relation.count > 64 and len(relation.sizes) == 3 and max(relation.sizes) <= min(32, relation.count // 4)


def suits_scan(relation: Relation) -> bool:
    """Whether `ScannedTable` can hold it, and is quicker than Compact-Table, which skips emptied words."""
    values = sum(relation.sizes)
    return values <= 64 and 0 < relation.count <= min(2**16, 2**17 * len(relation.sizes) // values)


def _is_long_sum(constraint: NormalConstraint) -> bool:
    if len(constraint.scope) < SHORTEST_FOLLOWED_SUM:
        return False
    from ..globals.normal import Linear  # Late, since a problem of tables has none.

    return isinstance(constraint, Linear) and not constraint.differs


def table_filter(engine: Engine, number: int) -> Filter:
    """GAC on a table that keeps its live tuples valid, and hears of those that other propagators delete."""
    if engine.network.relation(number).masks_fit:
        return CompactTable(engine, number)
    from .short_table import ShortTableFilter

    return ShortTableFilter(engine, number)


def _binary_propagator(engine: Engine, constraints: Sequence[int], whole: bool) -> Propagator:
    """Bundles copy the matrices, which a driver with a propagator for each small part of the network cannot afford."""
    matrices = BitMatrices(engine, constraints)
    if whole and len(constraints) >= FEWEST_BUNDLED:
        from .bundled_arcs import BundledArcs, suits_bundles

        if suits_bundles(matrices):
            return BundledArcs(matrices)
    return matrices


def default_propagator(
    engine: Engine, constraints: Sequence[int], shortcuts: bool = True, live: Container[int] = ()
) -> Propagator:
    """The shortcuts for clauses, binary and loose tables ignore live tuples. Cubes and scans only read them.

    The constraints in `live` take none, and are treated as tables even if they are globals.
    """
    network = engine.network
    # A store of clauses costs by the whole network's size, which one small cluster should not pay.
    watch_clauses = 16 * len(constraints) >= len(network.domains)
    clauses: list[int] = []
    binary: list[int] = []
    ternary: list[int] = []
    sums: list[int] = []
    scanned: dict[Relation, NDArray[np.uint64]] = {}
    filters: list[Filter] = []
    for number in constraints:
        constraint = network.constraints[number]
        if number in live:
            filters.append(table_filter(engine, number))
            continue
        if not isinstance(constraint, Tabulated):
            if watch_clauses and constraint.nogood is not None:
                clauses.append(number)
            elif shortcuts and _is_long_sum(constraint):
                sums.append(number)
            else:
                filters.append(constraint.make_filter(engine, number))
            continue
        relation = constraint.relation
        conflicts = relation.space - relation.count
        if not shortcuts:
            filters.append(table_filter(engine, number))
        elif conflicts == 1 and watch_clauses:
            clauses.append(number)
        elif conflicts and relation.matrices_fit:
            binary.append(number)
        elif conflicts and relation.count > LOOSE * conflicts:
            from .conflicts import ConflictFilter

            filters.append(ConflictFilter(engine, number, relation.conflicts))
        elif conflicts and suits_cube(relation):
            ternary.append(number)
        elif conflicts and suits_scan(relation):
            filters.append(ScannedTable(engine, number, scanned))
        elif conflicts:
            filters.append(table_filter(engine, number))
    parts: list[Propagator] = [Nogoods(engine, clauses)] if clauses else []
    if binary:
        parts.append(_binary_propagator(engine, binary, 4 * len(constraints) >= 3 * len(network.constraints)))
    if ternary:
        from .ternary import TernaryTables

        parts.append(TernaryTables(engine, ternary))
    if cheap := [each for each in filters if not each.costly]:
        parts.append(FilterQueue(engine, cheap))
    if sums:
        from ..globals.long_sums import LongSums

        parts.append(LongSums(engine, sums))
    if costly := [each for each in filters if each.costly]:
        parts.append(FilterQueue(engine, costly))
    propagator = parts[0] if len(parts) == 1 else Fixpoint(engine, parts)
    propagator.covers = constraints
    return propagator
