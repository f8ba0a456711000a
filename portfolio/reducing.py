"""The runs that reduce a problem: `minimal` and `filter`."""

from __future__ import annotations

import itertools

from portfolio.features import PAIRED_GROUP, Paces, minimal_turns
from portfolio.solvers import Budget, Engine, Minimiser, Refuted, Remainder, build_minimiser, build_propagator, resolve

from .hybrid import Companion, Turns, enough, run_chosen, run_probes, run_schedule
from .results import NetworkResult
from .running import Reader, Run
from .settings import Settings, Source
from .steering import can_steer

SHAREABLE = ("pertuple", "allsol")
# With the fallback, its turns would go to PerTuple even where the model prefers AllSol.
MESSAGES = "btd(fallback=false)"
MESSAGES_SECONDS_BEFORE_SHARING = 3.0
MOST_CLUSTER_SHARE = 0.5
# Past this, btd seldom wins, and a first turn would make easy problems a third slower.
MOST_SEPARATOR_BITS_TO_LEAD = 16
# Where it wins nevertheless, it mostly needs a few tenths of a second, but it takes up to two seconds to give up.
FOLLOWING_EFFORT = 0.2
# Past this, it beats a search of some seconds on about one problem in fifty, so that is its share of the time.
MOST_SEPARATOR_BITS_WITHOUT_DELAY = 40
WIDE_SEPARATOR_DELAY = 3


class NetworkRun(Run[NetworkResult]):
    def __init__(self, source: Source | Reader, settings: Settings, budget: Budget | None = None) -> None:
        super().__init__(source, settings, budget)
        self.result = NetworkResult(algorithm=settings.algorithm)

    def take_stock(self) -> None:
        super().take_stock()
        self.result._problem = self.problem

    def filter(self) -> NetworkResult:
        propagator = None
        with self.attempt():
            _, engine = self.prepare()
            if self.settings.automatic:
                self.selection.require_task("search")
                self.result.algorithm = self.selection.advise("search", engine.network)[0][0]
            propagator = build_propagator(self.result.algorithm, engine)
            if not propagator.run():
                raise Refuted
        if self.problem is not None and self.result.status != "UNSAT":
            learned = propagator.learned() if propagator is not None and self.result.complete else ()
            self.result._remainder = Remainder(self.problem, self.engine, learned)
        return self.result

    def minimal(self) -> NetworkResult:
        with self.attempt():
            _, engine = self.prepare()
            if self.settings.automatic:
                satisfiable = self._automatic(engine)
            elif self.settings.jobs > 1:
                satisfiable = self._shared(engine, self.settings.algorithm)
            else:
                satisfiable = self._minimiser(engine, self.settings.algorithm).run()
            self.result.status = "SAT" if satisfiable else "UNSAT"
        if not self.result.complete and any(worker.statistics().get("solutions") for worker in self.workers):
            self.result.status = "SAT"
        if self.problem is not None:
            self.result._remainder = Remainder(self.problem, self.engine)
        return self.result

    def _minimiser(self, engine: Engine, spec: str) -> Minimiser:
        self.result.algorithm = spec
        minimiser = build_minimiser(spec, engine, self.settings.search)
        self.workers.append(minimiser)
        return minimiser

    def _shared(self, engine: Engine, spec: str) -> bool:
        from portfolio.solvers import SharedMinimiser

        if resolve(spec)[0].name not in SHAREABLE:
            self.result.notes.append(f"{spec} runs on one core; only {' and '.join(SHAREABLE)} share their work")
            return self._minimiser(engine, spec).run()
        self.result.algorithm = spec
        settings = self.settings
        minimiser = SharedMinimiser(engine, spec, settings.search, settings.jobs, settings.seed)
        self.workers.append(minimiser)
        return minimiser.run()

    def _companion(self, engine: Engine) -> Companion | None:
        found = self.selection.decomposition(engine.network)
        if found["cluster_space_share"] > MOST_CLUSTER_SHARE:
            return None
        self.result.notes.append("the problem has small clusters, so btd gets turns too")
        bits = found["log_separator_space_max"]
        if bits <= MOST_SEPARATOR_BITS_TO_LEAD:
            return Companion(MESSAGES, leads=True)
        delay = 1 if bits <= MOST_SEPARATOR_BITS_WITHOUT_DELAY else WIDE_SEPARATOR_DELAY
        return Companion(MESSAGES, leads=False, effort=FOLLOWING_EFFORT, delay=delay)

    def _automatic(self, engine: Engine) -> bool:
        selection, notes = self.selection, self.result.notes
        selection.require_task("minimal")
        turns = Turns[Minimiser, bool](engine, lambda spec: self._minimiser(engine, spec), lambda each: each.run())
        with self.following(turns):
            if (probe := run_probes("minimal", selection.probes("minimal")[0], turns)) is None:
                notes.append(enough(turns.current))
                return turns.answers[0]
            companion = self._companion(engine)
            trials = minimal_turns(turns.worker, probe) if selection.reads(PAIRED_GROUP) else ()
            if self.settings.jobs == 1:
                # The shipped model can steer, and an easy problem should not load it.
                paces = Paces(turns.worker, probe) if selection.given is None or can_steer(selection.given) else None
                trials = paces.opening() if paces else trials
                run_chosen("minimal", selection, turns, probe, notes, companion, trials, paces)
            else:
                attempt = [(MESSAGES, companion.effort * MESSAGES_SECONDS_BEFORE_SHARING)] if companion else []
                parts = (attempt, trials) if companion and companion.leads else (trials, attempt)
                run_schedule(turns, itertools.chain(*parts), notes, set())
        if turns.answers:
            return turns.answers[0]
        return self._shared(engine, selection.ranked(selection.model("minimal"), engine.network, probe)[0][0])
