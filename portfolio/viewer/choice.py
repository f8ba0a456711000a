"""What `auto` will run and why, with the features in words, as JSON data."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from portfolio import features
from portfolio.solvers import Budget, Network, Problem, Stopped, UnsupportedError

from ..auto.selection import load_model
from ..explaining import Choices, choices_under
from ..settings import Settings

if TYPE_CHECKING:
    from portfolio.models import Explanation


def solving_task(problem: Problem) -> str:
    return "search" if problem.objective is None else "optimise"


def for_solving(settings: Settings) -> Settings:
    """A model for minimal networks chooses for the page's clusters, and leaves `auto` to the shipped one."""
    if settings.automatic and settings.model is not None and load_model(settings.model).task == "minimal":
        return settings._replace(model=None)
    return settings


def plain_features(measured: Mapping[str, float]) -> list[tuple[str, float | None]]:
    return [(name, number if math.isfinite(number) else None) for name, number in measured.items()]


def answer(explanation: Explanation) -> dict[str, Any]:
    """Predicted times only set the length of turns, so they are left out."""
    if explanation.tree is not None:
        grounds = [(step.feature, str(step)) for step in explanation.path]
    else:
        grounds = [(each.feature, replace(explanation, meanings={}).in_words(each)) for each in explanation.reasons]
    votes = explanation.votes
    return {
        "choice": explanation.ranking[0][0],
        "selects": explanation.selects,
        "votes": [[name, votes[name]] for name, _ in explanation.ranking if name in votes],
        "grounds": [{"feature": name, "text": text, "meaning": features.MEANINGS.get(name)} for name, text in grounds],
        "tree": explanation.as_dict()["tree"],
    }


def _plan(spec: str, found: Choices, first: Explanation) -> dict[str, Any]:
    return {
        "spec": spec,
        "answer": answer(first),
        "later": answer(found.later) if found.later and not found.settled_by else None,
        "turns": [[turn.algorithm, turn.seconds if turn.seconds < math.inf else None] for turn in found.turns],
    }


def choice(problem: Problem, network: Network | None, settings: Settings, budget: Budget) -> dict[str, Any]:
    """What the budget does not allow is left out."""
    settings = settings if settings.automatic else settings._replace(algorithm="auto")
    task, found = solving_task(problem), None
    measured: dict[str, float] = {}
    if settings.model is not None and load_model(settings.model).task != task:
        settings = settings._replace(model=None)
    with contextlib.suppress(Stopped, UnsupportedError):
        if problem.names:
            found = choices_under(settings, problem, budget, task, clusters=False)
            measured = dict(found.features)
        if network is not None:
            for group in features.all_groups():
                measured |= features.measure(network, [group], budget)
    first = found.instance if found else None
    return {
        "features": plain_features(measured),
        "meanings": features.MEANINGS,
        "explanation": {**first.as_dict(), "steps": list(map(str, first.path))} if first else None,
        "automatic": (found.first if found else None) or features.PROBED["search"],
        "plan": _plan(settings.algorithm, found, first) if found and first else None,
    }
