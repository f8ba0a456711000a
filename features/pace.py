"""How fast PerTuple and AllSol get on, on one set of marks. Each turn of theirs brings the features up to date."""

from __future__ import annotations

import math
import operator
from typing import Any, NamedTuple

from portfolio.solvers import Tabulated

from .summary import Features, log_progress, share

# The paces are per these times, and the probe that they are read from gives each algorithm two turns of half as long.
# PerTuple often needs this long for its first solution, before which the two do the same and nothing tells them apart.
PER_TUPLE_SECONDS = 0.3
ALL_SOLUTIONS_SECONDS = 0.06
# AllSol often starts fast and then stalls. So the whole probe has further turns of it, while its pace is in reach.
FURTHER_TURNS = (2, 4, 8)
LEAST_LOG_GAIN = -4
NAMES = (
    "log_unsettled",
    "log_unsettled_share",
    "pertuple_log_pace",
    "pertuple_log_solutions",
    "pertuple_refuted_share",
    "pertuple_failures_per_node",
    "pertuple_log_failures_per_search",
    "allsol_log_progress",
    "allsol_log_pace",
    "allsol_log_gain",
    "allsol_log_settling_ratio",
    "allsol_failure_depth",
    "allsol_failure_depth_share",
    "allsol_depth_ratio",
    "log_solutions_per_unsettled",
    "allsol_last_log_progress",
    "allsol_last_log_pace",
    "allsol_last_log_gain",
    "allsol_log_slowing",
    "allsol_last_failure_depth_share",
    "allsol_last_log_settled_share",
    "pertuple_kept_share",
    "allsol_kept_share",
)


class _Counts(NamedTuple):
    """Of one algorithm's own turns."""

    seconds: float = 0
    settled: float = 0
    solutions: float = 0
    refutations: float = 0
    nodes: float = 0
    failures: float = 0
    failure_depths: float = 0
    explored: float = 0

    @property
    def failure_depth(self) -> float:
        return share(self.failure_depths, self.failures)


class PaceGauge:
    """It is told of finished turns. After two of PerTuple and then two of AllSol, `seen` has all the features."""

    def __init__(self, seen: Features | None = None) -> None:
        self.seen = {} if seen is None else seen
        self._history = {"pertuple": [_Counts()], "allsol": [_Counts()]}
        self._fruitless = dict.fromkeys(self._history, 0.0)
        self._unsettled = self._left = self._targets = self._deepest = 0

    @property
    def ready(self) -> bool:
        return len(self._history["allsol"]) > 2

    def seconds(self, spec: str) -> float:
        return self._history[spec][-1].seconds

    def own_seconds(self, spec: str) -> float:
        """Without the turns that ended before a first solution was known, which served both algorithms."""
        return self.seconds(spec) - self._fruitless[spec]

    def add(self, spec: str, minimiser: Any, seconds: float) -> None:
        was_ready = self.ready
        self._count(spec, minimiser, seconds)
        if was_ready:
            if spec == "pertuple":
                self._read_per_tuple(1 + self._unsettled)
                self.seen["allsol_log_gain"] = self.seen["allsol_log_pace"] - self.seen["pertuple_log_pace"]
            self._read_latest()
        elif spec == "pertuple":
            self._left = 1 + self._unsettled
        elif self.ready:
            network = minimiser.engine.network
            tuples = sum(each.relation.count for each in network.constraints if isinstance(each, Tabulated))
            self._targets = tuples + sum(domain.size for domain in network.domains)
            self._read_per_tuple(self._left)
            self._read_opening()
            self._read_latest()

    def forecast(self) -> Features:
        """What the whole probe would show at the latest paces, which is what a model has learnt from."""
        # Restarts count parts of the tree again, so a pace that never finishes it must not keep its credit.
        recounted = math.log2(max(1, self._history["allsol"][-1].explored))
        features = dict(self.seen)
        features["allsol_last_log_pace"] -= recounted
        features["allsol_last_log_gain"] -= recounted
        features["allsol_log_slowing"] += recounted
        in_reach = features["allsol_last_log_gain"] >= LEAST_LOG_GAIN
        features |= {f"{spec}_common_seconds": seconds for spec, seconds in self._fruitless.items()}
        return features | _kept_shares(PER_TUPLE_SECONDS, ALL_SOLUTIONS_SECONDS * (1 + in_reach * sum(FURTHER_TURNS)))

    def _count(self, spec: str, minimiser: Any, seconds: float) -> None:
        history = self._history[spec]
        before, self._unsettled = self._unsettled, minimiser.marks.unsettled()
        own = history[-1].seconds + seconds, history[-1].settled + before - self._unsettled
        search = minimiser.search
        searches = search.solutions, minimiser.statistics().get("refutations", 0)
        history.append(_Counts(*own, *searches, search.nodes, search.failures, search.failure_depths, search.explored))
        if spec == "allsol":
            self._deepest = search.deepest
        if not minimiser.marks.solution_count:
            self._fruitless[spec] = self.seconds(spec)

    def _late(self, spec: str) -> _Counts:
        """Its second half. The first solutions mark far more than later ones, so only that shows the pace."""
        *earlier, end = self._history[spec]
        # PerTuple settles next to nothing before the first solution, whereas AllSol's pace is the same throughout.
        span = self.own_seconds(spec) if spec == "pertuple" else 0
        middle = end.seconds - (span or end.seconds) / 2
        start = next(counts for counts in reversed(earlier) if counts.seconds <= middle)
        return _Counts(*map(operator.sub, end, start))

    def _read_per_tuple(self, left: int) -> None:
        late = self._late("pertuple")
        searches = late.solutions + late.refutations
        self.seen.update(
            log_unsettled=math.log2(left),
            log_unsettled_share=math.log2(left / (1 + self._targets)),
            pertuple_log_pace=log_progress((1 + late.settled) / left * (PER_TUPLE_SECONDS / 2 / late.seconds)),
            pertuple_refuted_share=(late.refutations + 0.5) / (searches + 1),
            pertuple_failures_per_node=share(late.failures, late.nodes),
            pertuple_log_failures_per_search=math.log2((1 + late.failures) / (1 + searches)),
        )

    def _read_opening(self) -> None:
        per_tuple, all_solutions = self._late("pertuple"), self._history["allsol"][-1]
        progress, pace = log_progress(all_solutions.explored), log_progress(2 * self._late("allsol").explored)
        depth = all_solutions.failure_depth
        self.seen.update(
            pertuple_log_solutions=math.log2(1 + self._history["pertuple"][-1].solutions),
            allsol_log_progress=progress,
            allsol_log_pace=pace,
            allsol_log_gain=pace - self.seen["pertuple_log_pace"],
            allsol_log_settling_ratio=math.log2((1 + all_solutions.settled) / (1 + per_tuple.settled)),
            allsol_failure_depth=depth,
            allsol_failure_depth_share=share(depth, self._deepest),
            allsol_depth_ratio=(1 + depth) / (1 + per_tuple.failure_depth),
            log_solutions_per_unsettled=math.log2(1 + all_solutions.solutions) - progress - math.log2(self._left),
        )

    def _read_latest(self) -> None:
        end, late = self._history["allsol"][-1], self._late("allsol")
        pace = log_progress(late.explored * (ALL_SOLUTIONS_SECONDS / late.seconds))
        self.seen.update(
            allsol_last_log_progress=log_progress(end.explored * ALL_SOLUTIONS_SECONDS / end.seconds),
            allsol_last_log_pace=pace,
            allsol_last_log_gain=pace - self.seen["pertuple_log_pace"],
            allsol_log_slowing=self.seen["allsol_log_progress"] - pace,
            allsol_last_failure_depth_share=share(late.failure_depth, self._deepest),
            allsol_last_log_settled_share=math.log2((1 + end.settled) / self._left),
            **_kept_shares(self.seconds("pertuple"), end.seconds),
        )


def _kept_shares(per_tuple_seconds: float, all_solutions_seconds: float) -> Features:
    kept = per_tuple_seconds / (per_tuple_seconds + all_solutions_seconds)
    return {"pertuple_kept_share": kept, "allsol_kept_share": 1 - kept}
