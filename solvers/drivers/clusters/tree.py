"""The clusters of a set of constraints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...catalogue.clusters import MAX_WORK
from ...core.engine import Engine
from ...core.snapshot import snapshot
from ...lowering.network import Network, Tabulated
from ...structure import TreeDecomposition, decompose, join_forest


def cluster_tree(engine: Engine, constraints: Sequence[int], max_work: int = MAX_WORK) -> TreeDecomposition:
    """In the engine's numbers, and over the variables of these constraints alone. May raise TooLarge."""
    scopes = [engine.network.scopes[number] for number in constraints]
    variables = sorted({variable for scope in scopes for variable in scope})
    local = {variable: place for place, variable in enumerate(variables)}
    local_scopes = [[local[variable] for variable in scope] for scope in scopes]
    tree = decompose(local_scopes, len(variables), max_work=max_work, budget=engine.budget)

    def renumbered(rows: Sequence[Sequence[int]], numbers: Sequence[int]) -> tuple[tuple[int, ...], ...]:
        return tuple([tuple([numbers[place] for place in row]) for row in rows])

    return replace(
        tree,
        variables=renumbered(tree.variables, variables),
        separators=renumbered(tree.separators, variables),
        constraints=renumbered(tree.constraints, constraints),
    )


def is_acyclic(network: Network) -> bool:
    """Whether semijoins alone make it minimal: its constraints are all tables, and their scopes have a join tree."""
    return all(isinstance(each, Tabulated) for each in network.constraints) and join_forest(network.scopes) is not None


def cluster_networks(engine: Engine) -> Iterator[tuple[int, list[int], Network]]:
    """For each cluster with two or more tables: its number, its tables' variables, and a snapshot of those tables.

    Raises TooLarge if the decomposition passes its work cap, and Refuted if a table has no live tuple.
    """
    tree = cluster_tree(engine, range(len(engine.network.constraints)))
    for number, constraints in enumerate(tree.constraints):
        tables = engine.network.tables(constraints)
        if len(tables) > 1:
            network, variables = snapshot(engine, tables)
            yield number, variables, network
