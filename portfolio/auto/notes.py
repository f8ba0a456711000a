"""A timeline in words: what was chosen, and why."""

from __future__ import annotations

from collections.abc import Iterator

from portfolio.models import Timeline

from .selection import Selection

SHORT_RUNS = {"opening": "a short first run", "first": "a short first run", "probe": "a probe", "features": "a probe"}


def course(task: str, selection: Selection, timeline: Timeline) -> Iterator[str]:
    if selection.unknown:
        yield f"left out, since they are not here: {', '.join(sorted(selection.unknown))}"
    last = timeline.last
    if timeline.choices:
        yield from _choice(task, selection, timeline)
    elif last and last.outcome in ("solved", "refuted", "optimal") and last.turn.stage in SHORT_RUNS:
        yield f"{SHORT_RUNS[last.turn.stage]} of {last.ran} was enough"
    if guests := timeline.given("guest"):
        yield f"turns by a fixed share went to {' | '.join(guests)}"
    for name, refusal in timeline.refusals.items():
        yield f"{name} was dropped: {refusal}"


def _choice(task: str, selection: Selection, timeline: Timeline) -> Iterator[str]:
    outline = selection.outline(task)
    if not outline.selects:
        alone = not (outline.policy.rivals or outline.policy.guests)
        yield f"the model always {'runs' if alone else 'starts with'} {timeline.choices[0]}"
        return
    explanation = selection.model(task).explain(timeline.first_asked_with)
    (choice, seconds), *others = explanation.ranking
    yield f"the model chose {choice} (predicted {seconds:.2g} s) over {', '.join(dict(others))}"
    if explanation.path and explanation.path_choice == choice:
        yield f"because {'; '.join(map(str, explanation.path))}"
    if outline.steers and (changes := len(timeline.choices) - 1):
        yield f"with new paces the model changed to {timeline.choices[-1]} (changes in all: {changes})"
