"""How a family declares its parameters: `size: Annotated[int, About("Rows and columns", 1)] = 10`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Literal, TypeAlias

from ..errors import UsageError


@dataclass(frozen=True)
class About:
    help: str
    low: int = 0
    high: int = 1_000_000


Variables: TypeAlias = Annotated[int, About("Number of variables", 1)]
Values: TypeAlias = Annotated[int, About("Size of each domain", 1)]
Arity: TypeAlias = Annotated[int, About("Variables in each constraint", 1, 64)]
Tightness: TypeAlias = Annotated[float, About("Share of each constraint's tuples that are forbidden", 0, 1)]
Satisfiable: TypeAlias = Annotated[bool, About("Plant a solution")]
Different: TypeAlias = Annotated[
    Literal["global", "binary"], About("State all-different as one constraint, or as an inequality for each pair")
]


def require_at_most(**two: float) -> None:
    """The first parameter named may not exceed the second."""
    (small_name, small), (large_name, large) = two.items()
    if small > large:
        raise UsageError(f"{small_name} ({small}) cannot exceed {large_name} ({large})".replace("_", " "))


def require_affordable(count: int, things: str = "constraints", most: int = 2_000_000) -> None:
    """Refuse, before building it, a problem that would take gigabytes."""
    if count > most:
        amount = f"{count:,}" if count < 10**15 else f"about 10^{math.log10(count):.0f}"
        raise UsageError(f"these parameters need {amount} {things}, and the limit is {most:,}; choose smaller ones")
