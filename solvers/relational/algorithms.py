"""The relational consistencies, from the registry's options."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.engine import Engine
from ..errors import UsageError
from ..structure import Ragged
from .combinations import connected_sets, neighbourhoods
from .consistency import RelationalConsistency
from .parts import connected_parts


def _consistency(
    engine: Engine,
    tables: Sequence[int],
    combinations: Ragged,
    by: str,
    supports: str | None = None,
    root_only: bool = False,
    centred: bool = False,
) -> RelationalConsistency:
    exhaustive = by.startswith("allsol")
    if root_only and not by.endswith("fb"):
        raise UsageError(f"root_only applies to perfb and allsolfb, but {by} keeps no memos")
    return RelationalConsistency(
        engine,
        tables,
        combinations,
        exhaustive=exhaustive,
        blocks="none" if not by.endswith("fb") else "root" if root_only else "all",
        supports=supports or ("none" if exhaustive else "one"),
        centred=centred,
    )


def _tables(engine: Engine, constraints: Sequence[int]) -> tuple[list[int], list[tuple[int, ...]]]:
    tables, scopes = engine.network.tables(constraints), engine.network.scopes
    return tables, [scopes[number] for number in tables]


def minimality(
    engine: Engine, constraints: Sequence[int], by: str, supports: str | None = None, root_only: bool = False
) -> RelationalConsistency:
    """Each connected set of the tables is one combination."""
    tables, scopes = _tables(engine, constraints)
    return _consistency(engine, tables, connected_parts(scopes), by, supports, root_only)


def rstar(
    engine: Engine, constraints: Sequence[int], m: int, weak: bool, by: str, supports: str | None, root_only: bool
) -> RelationalConsistency:
    tables, scopes = _tables(engine, constraints)
    return _consistency(engine, tables, connected_sets(scopes, m, weak, engine.budget), by, supports, root_only)


def rnic(
    engine: Engine,
    constraints: Sequence[int],
    weak: bool,
    triangulated: bool,
    by: str,
    supports: str | None,
    root_only: bool,
) -> RelationalConsistency:
    tables, scopes = _tables(engine, constraints)
    combinations = neighbourhoods(scopes, weak, triangulated, engine.budget)
    return _consistency(engine, tables, combinations, by, supports, root_only, centred=True)
