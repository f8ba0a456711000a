"""A model's card: a few lines of Markdown."""

import re
from collections.abc import Mapping
from typing import Any, Protocol

from .schedule import Policy


class Described(Protocol):
    """What a card reads of a `Model`."""

    @property
    def task(self) -> str: ...
    @property
    def learner(self) -> str: ...
    @property
    def algorithms(self) -> tuple[str, ...]: ...
    @property
    def single_best(self) -> str: ...
    @property
    def selects(self) -> bool: ...
    @property
    def cutoff(self) -> float: ...
    @property
    def feature_groups(self) -> tuple[str, ...]: ...
    @property
    def feature_names(self) -> tuple[str, ...]: ...
    @property
    def policy(self) -> Policy: ...
    @property
    def provenance(self) -> Mapping[str, Any]: ...
    @property
    def scores(self) -> Mapping[str, float]: ...
    @property
    def importance(self) -> Mapping[str, float]: ...


def _code(text: object) -> str:
    """A code span that keeps any text as text."""
    flat = " ".join(str(text).split())
    fence = "`" * (1 + max((len(run) for run in re.findall("`+", flat)), default=0))
    return f"{fence} {flat} {fence}" if "`" in flat else f"`{flat}`"


def card(model: Described) -> str:
    scores = model.scores
    facts = {"Algorithms": ", ".join(map(_code, model.algorithms)), "Single best": _code(model.single_best)}
    if model.selects:
        facts["Learner"] = _code(model.learner)
        facts["Schedule"] = model.policy.describe()
        facts["Features"] = f"{len(model.feature_names)}, from {', '.join(map(_code, model.feature_groups))}"
        leading = sorted(model.importance, key=lambda name: -model.importance[name])[:5]
        facts["Most used"] = ", ".join(map(_code, leading)) or "none"
    elif "instances" not in scores and model.policy.guests:
        facts["Schedule"] = model.policy.describe()
    else:
        facts["No gain"] = "selecting did not clearly help, so the model always chooses the single best algorithm"
        if model.policy.rivals:
            facts["Schedule"] = model.policy.describe()
    if "instances" in scores:
        families = f" of {scores['families']:.0f} families" if "families" in scores else ""
        facts["Trained on"] = f"{scores['instances']:.0f} instances{families}, cut-off {model.cutoff:g} s"
    held_out = "Cross-validation on unseen families" if scores.get("unseen_families") else "Cross-validation"
    for prefix, label in ("", held_out), ("inner_", "Inner cross-validation (optimistic: it chose the settings)"):
        keys = "sbs", "selector", "vbs", "gap_closed", "gap_closed_low", "gap_closed_high"
        sbs, selector, vbs, gap, low, high = (scores.get(prefix + key) for key in keys)
        if None not in (sbs, selector, vbs):
            facts[label] = f"PAR10 {selector:.5g} s, single best {sbs:.5g} s, perfect choice {vbs:.5g} s"
            facts[label] += "" if gap is None else f"; gap closed {gap:.2f}"
            facts[label] += "" if None in (low, high) else f" (95% interval {low:.2f} to {high:.2f})"
    plain = [(key, value) for key, value in model.provenance.items() if isinstance(value, str | int | float)]
    if plain:
        facts["Provenance"] = ", ".join(_code(f"{key}: {value}") for key, value in plain)
    title = f"# Model for {_code(model.task)}" if model.task else "# Model"
    return "\n".join([title, "", *(f"- **{label}:** {text}" for label, text in facts.items()), ""])
