from ..core.engine import Engine
from ..core.nogoods import Nogoods
from ..core.propagator import Propagator
from .orders import ValueOrder, VariableOrder

RESTART_POLICIES: dict[str, int]

class Observer: ...

class Backtracking:
    engine: Engine
    propagator: Propagator
    nogoods: Nogoods
    variables: VariableOrder
    values: ValueOrder
    observer: Observer | None
    bound: Propagator | None
    nodes: int
    failures: int
    restarts: int
    solutions: int
    deepest: int
    failure_depths: int
    explored: float
    failure_limit: int
    def __init__(
        self,
        propagator: Propagator,
        variables: VariableOrder,
        values: ValueOrder,
        *,
        d_way: bool = False,
        restarts: str = "none",
        last_conflict: bool = False,
        nogoods: Nogoods | None = None,
    ) -> None: ...
    def next_solution(self) -> bool | None:
        """True with the solution in the engine's domains, False when there is no more, None at `failure_limit`.

        Until its first solution, a search that was stopped goes on where it left off.
        """
    def exhaust(self) -> None:
        """Visit every solution, counting them in `solutions`."""
    def settle(self) -> bool:
        """Propagate at the base. False if there is no solution."""
    def return_to_base(self) -> None:
        """Leave the solution, if it is at one, so that it can be found again. What was refuted stays refuted."""
    def follow(self, other: Backtracking) -> None:
        """Take the other's orders, and obey its nogoods without adding to them."""
    def abandon(self) -> None: ...
    def share_nogoods(self, other: Backtracking) -> None:
        """Use the other's store from now on. Both must be on one engine, and be looking for a first solution."""
