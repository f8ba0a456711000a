from collections.abc import Callable, Sequence
from typing import Generic, NoReturn, TypeVar

from ..core.engine import Engine
from ..core.propagator import Propagator
from ..search.orders import VariableOrder

_Value = TypeVar("_Value")

class Reversible(Generic[_Value]):
    value: _Value
    """Backtracking undoes assignments to it, but no change made inside the object."""

class View:
    """The current state of some constraints. Variables and constraints are numbers; values are integers."""

    variables: tuple[int, ...]
    constraints: tuple[int, ...]
    tables: tuple[int, ...]
    """Those of the constraints whose tuples are listed."""
    scopes: tuple[tuple[int, ...], ...]
    """By constraint number."""
    def __init__(self, engine: Engine, constraints: Sequence[int] | None = None) -> None: ...
    @property
    def depth(self) -> int: ...
    def constraints_on(self, variable: int) -> tuple[int, ...]: ...
    def size(self, variable: int) -> int: ...
    def domain(self, variable: int) -> list[int]:
        """Ascending."""
    def tuples(self, constraint: int) -> list[tuple[int, ...]]:
        """Those that are not deleted and hold no removed value, in lexicographic order."""
    def weight(self, constraint: int) -> float:
        """One more than the wipe-outs blamed on it."""

class Editor(View):
    def __init__(self, engine: Engine, constraints: Sequence[int]) -> None: ...
    def reversible(self, value: _Value) -> Reversible[_Value]: ...
    def fail(self, constraint: int | None = None) -> NoReturn:
        """Report a wipe-out, and leave `propagate`."""
    def remove(self, variable: int, value: int, blame: int | None = None) -> bool:
        """Whether the value was there. Removing the last one fails, and blames that constraint."""
    def delete(self, constraint: int, values: Sequence[int]) -> bool:
        """Whether the tuple was there. Deleting the last one fails."""

class PythonPropagator(Propagator):
    def __init__(self, editor: Editor, name: str, covers: Sequence[int]) -> None: ...

class PythonOrder(VariableOrder):
    def __init__(
        self,
        choose: Callable[[View, list[int]], int],
        name: str,
        engine: Engine,
        variables: Sequence[int] | None = None,
    ) -> None: ...
