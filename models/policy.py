"""The next turn, as a pure function of a model and the turns so far. Solving, `explain` and `evaluate` all ask it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .schedule import Guest, Limit, Outline, Rank, rounds, without
from .timeline import EXPECTED_NETWORK, FEATURES, Features, Timeline, Turn

SET_UP = "set_up_seconds"
"""The feature that says what starting a further algorithm may cost."""
_ROUNDING = 1e-9


class Probe(NamedTuple):
    """The short turns that a feature group is read from."""

    group: str
    turns: tuple[tuple[str, float], ...]
    further: tuple[tuple[str, float], ...] = ()
    """Taken only while `promising` holds. A model that steers needs none, since its own turns go on measuring."""
    promising: Limit | None = None
    opens: bool = False
    """It comes before all else, because another turn would change what it sees."""

    def turn(self, taken: int, features: Features, steered: bool = False) -> tuple[str, float] | None:
        goes_on = not steered and self.promising is not None and self.promising.holds(features)
        planned = self.turns + self.further if goes_on else self.turns
        return planned[taken] if taken < len(planned) else None


class TurnPolicy(NamedTuple):
    model: Outline
    rank: Callable[[Features], Sequence[Rank]]
    """The model's trees. A run that ends early never calls them."""
    probes: tuple[Probe, ...] = ()
    """Any other group of the model is computed in a turn of its own."""
    absent: frozenset[str] = frozenset()
    spares: tuple[str, ...] = ()
    """For cores that nothing else needs."""
    fallback: str | None = None
    """It runs if no other is left, even if it is `absent`."""
    rank_opening: Callable[[Features], Sequence[Rank]] | None = None
    on_network: frozenset[str] = frozenset()
    """The algorithms and feature groups that need the network."""

    def next_turn(self, timeline: Timeline) -> Turn | None:
        """None if every algorithm is running or has refused."""
        dropped = self.absent.union(timeline.refusals)
        guests = [guest for guest in self.model.policy.guests or () if guest.algorithm not in dropped]
        turn = self._planned(timeline, guests, dropped)
        if turn is not None and turn.algorithm in timeline.running:
            turn = self._spare(timeline, guests, dropped | timeline.running)
        if turn is None or turn.groups or not (most := self.model.policy.most_seconds):
            return turn
        # A paused search starts again from its root, so a cap that did not grow could keep it from ever finishing.
        return turn._replace(seconds=min(turn.seconds, max(most, self._step(timeline.had(turn.algorithm)))))

    def _planned(self, timeline: Timeline, guests: list[Guest], dropped: frozenset[str]) -> Turn | None:
        ranked_left = not dropped.issuperset(self.model.algorithms)
        waits = [(self._wait(guest, timeline), guest) for guest in guests if self._applies(guest, timeline)]
        wait, guest = min(waits, key=lambda pair: pair[0], default=(math.inf, None))
        if opening := self._probe(timeline, dropped, opens=True):
            return opening
        if guest is not None and (wait <= _ROUNDING or (not ranked_left and wait < math.inf)):
            return self._guest_turn(guest, timeline)
        if not ranked_left:
            return None if not self.fallback or self.fallback in timeline.refusals else Turn(self.fallback, math.inf)
        turn = self._first_run(timeline, dropped) or self._measurement(timeline, dropped)
        turn = turn or self._ranked(timeline, dropped)
        if turn.groups and turn.stage != "ranked":
            return turn
        return turn._replace(seconds=min(turn.seconds, max(wait, self._step(timeline.had(turn.algorithm)))))

    def _applies(self, guest: Guest, timeline: Timeline) -> bool:
        """It may, as long as its features are not known."""
        return bool(guest.group and not timeline.measurements[guest.group]) or guest.applies(timeline.features)

    def _charged(self, algorithm: str, timeline: Timeline, *stages: str) -> float:
        return max(0, timeline.had(algorithm, *stages) - self.model.policy.reward * timeline.improving(algorithm))

    def _wait(self, guest: Guest, timeline: Timeline) -> float:
        """How much longer the ranked algorithms run before its next turn."""
        had = self._charged(guest.algorithm, timeline, "guest", "spare")
        earned = had / guest.share if guest.share else math.inf if timeline.had(guest.algorithm) else 0
        return self._delay(guest, timeline) + earned

    def _delay(self, guest: Guest, timeline: Timeline) -> float:
        """The wait for its first turn."""
        stages = "first", "probe", "ranked", "spare"
        elapsed = sum(self._charged(algorithm, timeline, *stages) for algorithm in self.model.algorithms)
        return guest.after_seconds - elapsed

    def _guest_turn(self, guest: Guest, timeline: Timeline) -> Turn:
        if guest.group and not timeline.measurements[guest.group]:
            return Turn(FEATURES, math.inf, FEATURES, (guest.group,))
        grown = (self.model.policy.growth - 1) * timeline.had(guest.algorithm, "guest", "spare")
        return Turn(guest.algorithm, guest.first_seconds + grown, "guest")

    def _probe(self, timeline: Timeline, dropped: frozenset[str], opens: bool) -> Turn | None:
        for probe in self.probes:
            turn = probe.turn(timeline.measurements[probe.group], timeline.features, self.model.steers)
            if turn and probe.opens == opens and turn[0] not in dropped and self._affords(probe.group, timeline):
                return Turn(*turn, "opening" if opens else "probe", (probe.group,))
        return None

    def costly_network(self, features: Features) -> float:
        """The seconds that the network is expected to take, if that is too long to build it for features."""
        limit, expected = self.model.policy.network_seconds, features.get(EXPECTED_NETWORK, math.nan)
        return 2**expected if limit and expected > math.log2(limit) else 0

    def _affords(self, group: str, timeline: Timeline) -> bool:
        return group not in self.on_network or not self.costly_network(timeline.features)

    def _computed(self, groups: Sequence[str], timeline: Timeline) -> Turn | None:
        """Those that need no network come first, since they tell whether it is affordable."""
        missing = [group for group in groups if not timeline.measurements[group] and self._affords(group, timeline)]
        if self.model.policy.network_seconds:
            missing = [group for group in missing if group not in self.on_network] or missing
        return Turn(FEATURES, math.inf, FEATURES, tuple(missing)) if missing else None

    def _first_run(self, timeline: Timeline, dropped: frozenset[str]) -> Turn | None:
        model = self.model
        left = model.policy.first_seconds - sum(timeline.had(algorithm, "first") for algorithm in model.algorithms)
        if left <= _ROUNDING:
            return None
        if not model.opening_groups or self.rank_opening is None:
            return Turn(next(algorithm for algorithm in model.algorithms if algorithm not in dropped), left, "first")
        if computed := self._computed(model.opening_groups, timeline):
            return computed
        starter = without(self.rank_opening(timeline.features), dropped)[0].algorithm
        # An algorithm's counters include its earlier turns, so its probe must be the first of them.
        own = tuple([probe for probe in self.probes if probe.turns[0][0] == starter])
        if probe := self._replace(probes=own)._probe(timeline, dropped, opens=False):
            return probe._replace(stage="opening", choice=starter)
        return Turn(starter, left, "first", choice=starter)

    def _measurement(self, timeline: Timeline, dropped: frozenset[str]) -> Turn | None:
        probed = {probe.group for probe in self.probes}
        groups = [group for group in self.model.feature_groups if group not in probed]
        return self._probe(timeline, dropped, opens=False) or self._computed(groups, timeline)

    def _ranked(self, timeline: Timeline, dropped: frozenset[str]) -> Turn:
        ranking = without(self.rank(timeline.features), dropped)
        turn = self._steered(timeline, ranking) if self.model.steers else self._in_rounds(timeline, ranking)
        return turn._replace(choice=ranking[0].algorithm)

    def _in_rounds(self, timeline: Timeline, ranking: list[Rank]) -> Turn:
        """The first turn of the rounds that has not been taken yet."""
        names = [rank.algorithm for rank in ranking]
        ahead = {name: timeline.had(name, "probe") for name in names if f"{name}_kept_share" in timeline.features}
        owed = {name: -self._charged(name, timeline, "ranked", "spare") for name in names}
        # A rival saves its turns up until they would pay for its set-up, which no turn can cut short without loss.
        least = {name: 0 if timeline.had(name) else timeline.features.get(SET_UP, 0) for name in names[1:]}
        if (network := self.costly_network(timeline.features)) and not any(map(timeline.had, self.on_network)):
            least |= {name: network for name in least if name in self.on_network}
        for name, seconds in rounds(self.model, ranking, ahead):
            owed[name] += seconds
            shortest = max(least[name], self.model.policy.least_turn_seconds) if name in least else 0
            if owed[name] > max(shortest, _ROUNDING * seconds if seconds < math.inf else 0):
                break
        return Turn(name, owed[name])

    def _steered(self, timeline: Timeline, ranking: list[Rank]) -> Turn:
        """The choice runs, unless a rival has had less than its share. That keeps the rival's pace up to date too."""
        policy, choice = self.model.policy, ranking[0].algorithm

        def had(name: str) -> float:
            return timeline.had(name, "probe", "ranked")

        def own(name: str) -> float:
            return had(name) - timeline.features.get(f"{name}_common_seconds", 0)

        rivals = enumerate(ranking[1 : 1 + policy.rivals], 1)
        behind = (each for place, each in rivals if own(each[0]) < policy.rival_share(place, each.odds) * own(choice))
        name = next(behind, ranking[0]).algorithm
        short = max(2 * (had if name == choice else own)(name), policy.least_step_seconds)
        groups = tuple([probe.group for probe in self.probes if probe.further])
        return Turn(name, min(self._step(had(name)), short), groups=groups)

    def _step(self, had: float) -> float:
        return max(self.model.policy.step_seconds, self.model.policy.step_share * had)

    def _spare(self, timeline: Timeline, guests: list[Guest], taken: frozenset[str]) -> Turn | None:
        """For a further core: whoever is furthest behind its share."""
        policy = self.model.policy
        ranking = (
            self.rank(timeline.features) if timeline.choices else [Rank(name, 0) for name in self.model.algorithms]
        )
        shares = {each[0]: float(policy.rival_share(place, each.odds)) for place, each in enumerate(ranking)}
        shares[ranking[0].algorithm] = 1
        for guest in guests:
            if guest.share and guest.applies(timeline.features) and self._delay(guest, timeline) < policy.step_seconds:
                shares[guest.algorithm] = guest.share
        # A turn now would change what a probe is yet to see.
        pending = [each for each in self.probes if not timeline.measurements[each.group]]
        probed = {name for probe in pending if self._affords(probe.group, timeline) for name, _ in probe.turns}
        free = [name for name in shares if name not in taken and name not in probed]
        name = min(free, key=lambda name: (timeline.had(name) + policy.step_seconds) / shares[name], default=None)
        name = name or next((spare for spare in self.spares if spare not in taken), None)
        return None if name is None else Turn(name, self._step(timeline.had(name)), "spare")
