"""What a run returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .settings import Value

if TYPE_CHECKING:
    from fractions import Fraction


@dataclass(kw_only=True)
class Result:
    status: str = "UNKNOWN"
    """`SAT`, `UNSAT`, `OPTIMAL` or `UNKNOWN`."""
    algorithm: str
    """The spec that gave the answer, or else the one that ran last."""
    stopped_by: str | None = None
    """`time`, `memory`, `interrupt` or `terminate`."""
    nodes: int = 0
    seconds: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(("read", "features", "solve", "total"), 0.0)
    )
    statistics: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What was chosen, and why."""
    timeline: list[dict[str, Any]] = field(default_factory=list)
    """The turns in order, each with `algorithm`, `seconds` and `outcome`."""

    @property
    def complete(self) -> bool:
        return self.stopped_by is None

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "status": self.status,
            "complete": self.complete,
            "stopped_by": self.stopped_by,
            "algorithm": self.algorithm,
            "nodes": self.nodes,
            "seconds": {phase: round(seconds, 6) for phase, seconds in self.seconds.items()},
            "statistics": self.statistics,
            "notes": self.notes,
            "timeline": self.timeline,
        }


@dataclass(kw_only=True)
class SolveResult(Result):
    solution: dict[str, Value] | None = None
    objective: int | tuple[int, ...] | None = None
    """The solution's value, if the problem has an objective. The status is `OPTIMAL` once no better one can exist."""
    bound: int | tuple[int, ...] | None = None
    """The proven limit on the objective."""

    def as_dict(self) -> dict[str, Any]:
        return {**super().as_dict(), "solution": self.solution, "objective": self.objective, "bound": self.bound}


@dataclass(kw_only=True)
class CountResult(Result):
    count: int = 0
    """A lower bound unless the run is complete."""
    weighted: Fraction | None = None
    """The sum of the solutions' weights, if there are weights and the run is complete."""
    counts: dict[str, dict[Value, Any]] | None = None
    """If asked for: by name and value, the solutions that have it, or their weight."""

    def as_dict(self) -> dict[str, Any]:
        return {**super().as_dict(), "count": self.count}


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Earlier releases had NetworkResult here. `solve` has no use for it, so it is loaded when asked for."""
        if name != "NetworkResult":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .network_result import NetworkResult

        return NetworkResult
