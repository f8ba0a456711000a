"""PerTuple and AllSol show their pace as they run, so a model that reads it chooses anew after every turn."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from portfolio.features import PAIRED_GROUP, Paces

if TYPE_CHECKING:
    from portfolio.models import Model

# A turn ends in a restart and a count of all tuples, so those of a long run grow with it.
TURN_SECONDS = 0.2
TURN_SHARE = 1 / 8
LEAST_TURN_SECONDS = 0.03


def can_steer(model: Model) -> bool:
    return model.selects and PAIRED_GROUP in model.feature_groups and set(model.algorithms) == {"pertuple", "allsol"}


def steered_turns(
    model: Model, features: Mapping[str, float], paces: Paces, notes: list[str]
) -> Iterator[tuple[str, float]]:
    """The turns after the opening, without end. The policy's share for the runner-up keeps its pace up to date too."""
    policy, place, changes, previous = model.policy, len(notes), 0, ""
    while True:
        row = [{**features, **paces.forecast()}]
        [choice] = model.choose(row)
        if previous and choice != previous:
            changes += 1
            note = f"with new paces the model changed to {choice} (changes in all: {changes})"
            if changes == 1:
                notes.insert(place, note)
            else:
                notes[place] = note
        [rival] = set(model.algorithms) - {choice}
        due = policy.rival_share(1, model.odds(row).min()) if policy.rivals else 0
        spec = rival if paces.own_seconds(rival) < due * paces.own_seconds(choice) else choice
        usual = max(TURN_SECONDS, TURN_SHARE * paces.seconds(spec))
        had, previous = paces.seconds(spec) if spec == choice else paces.own_seconds(spec), choice
        yield from paces.turn(spec, min(usual, max(2 * had, LEAST_TURN_SECONDS)))
