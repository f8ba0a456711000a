from collections.abc import Sequence

from ...core.engine import Engine

class Semijoins:
    def __init__(self, engine: Engine) -> None:
        """Working space, which the join trees of one propagator share."""

class JoinTree:
    def __init__(self, semijoins: Semijoins, tables: Sequence[int], parents: Sequence[int]) -> None:
        """The root is the first table. Each other comes after its parent, which `parents` gives by its place."""
