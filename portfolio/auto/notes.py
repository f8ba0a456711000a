"""A timeline in words: what was chosen, and who did the work."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from portfolio.models import FEATURES, Timeline

from .selection import Selection

SHORT_RUNS = {"opening": "a short first run", "first": "a short first run", "probe": "a probe", "features": "a probe"}


def course(task: str, selection: Selection, timeline: Timeline) -> Iterator[str]:
    if selection.unknown:
        yield f"left out, since they are not here: {', '.join(sorted(selection.unknown))}"
    if timeline.starter:
        yield f"the model started with {timeline.starter}"
    if timeline.choices:
        yield from _choice(task, selection, timeline)
    if guests := timeline.given("guest"):
        yield f"turns by a fixed share went to {' | '.join(guests)}"
    for name, refusal in timeline.refusals.items():
        yield f"{name} was dropped: {refusal}"
    yield from _ending(timeline)


def _ending(timeline: Timeline) -> Iterator[str]:
    last = timeline.last
    if not last or last.outcome not in ("solved", "refuted", "optimal"):
        return
    spent: Counter[str] = Counter()
    for entry in timeline.entries:
        spent[entry["algorithm"]] += entry["seconds"]
    if spent.keys() - {last.ran, FEATURES}:
        yield f"{last.ran} finished, with {spent[last.ran]:.2g} s of the {spent.total():.2g} s that all turns took"
    elif last.turn.stage in SHORT_RUNS:
        yield f"{SHORT_RUNS[last.turn.stage]} of {last.ran} was enough"


def _choice(task: str, selection: Selection, timeline: Timeline) -> Iterator[str]:
    outline, choice = selection.outline(task), timeline.choices[0]
    if not outline.selects:
        alone = not (outline.policy.rivals or outline.policy.guests)
        yield f"the model always {'runs' if alone else 'starts with'} {choice}"
        return
    explanation = selection.model(task).explain(timeline.first_asked_with)
    others = [name for name, _ in explanation.ranking if name != choice][:2]
    yield f"{'after the first turns, ' if timeline.starter else ''}the model chose {choice} over {' | '.join(others)}"
    if explanation.ranking[0][0] == choice:
        grounds = map(str, explanation.path) if explanation.tree else map(explanation.in_words, explanation.reasons)
        if because := "; ".join(grounds):
            yield f"because {because}"
    if outline.steers and (changes := len(timeline.choices) - 1):
        yield f"with new paces the model changed to {timeline.choices[-1]} (changes in all: {changes})"
