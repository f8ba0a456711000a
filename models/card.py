"""A model's card: a few lines of Markdown."""

import re
from collections.abc import Mapping
from typing import Any, Protocol

from .schedule import Policy

MANY_FAMILIES = 20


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
    @property
    def opening(self) -> "Described | None": ...


def _code(text: object) -> str:
    """A code span that keeps any text as text."""
    flat = " ".join(str(text).split())
    fence = "`" * (1 + max((len(run) for run in re.findall("`+", flat)), default=0))
    return f"{fence} {flat} {fence}" if "`" in flat else f"`{flat}`"


def _features(model: Described) -> str:
    leading = sorted(model.importance, key=lambda name: -model.importance[name])[:5]
    groups, used = ", ".join(map(_code, model.feature_groups)), ", ".join(map(_code, leading)) or "none"
    return f"{len(model.feature_names)} features, from {groups}; most used: {used}"


def _contest(scores: Mapping[str, float], measure: str) -> str:
    counts = f"{scores.get('new_instances', 0):.0f} new instances of {scores.get('new_families', 0):.0f} families"
    if "challenger" not in scores:
        return f"it is kept, since {counts} are too few to show a gain on other families; `--force` trains regardless"
    outcome = "it is kept, since training showed no clear gain" if scores["kept_incumbent"] else "training beat it"
    figures = f"{measure} {scores['challenger']:.5g} against its {scores.get('incumbent', 0):.5g}"
    return f"{outcome} ({figures}, on {counts}, each held out in turn)"


def _trust(scores: Mapping[str, float]) -> str:
    families, low = scores.get("families", 0), scores.get("hindsight_gap_closed_low")
    if scores.get("kept_incumbent"):
        return "as far as the shipped model, whose choices these are; the other figures here are its own"
    if "instances" not in scores:
        return "it has learnt nothing, so there is nothing to trust or doubt"
    if not families:
        return "unknown for other kinds of problem: the runs name no families, so no test could hold one out"
    if families < MANY_FAMILIES:
        return f"low outside its own {families:.0f} families: use it only on problems like those, whatever its scores"
    if scores.get("unseen_families") and low is not None:
        if low > 0:
            return "good on problems as varied as these: on families held out it clearly beats every single algorithm"
        if scores.get("hindsight_gap_closed", 0) <= 0:
            return "poor on other families: on those held out, it does no better than the best single algorithm"
        return "fair: on families held out, its lead over the best single algorithm could be chance"
    if "challenger" in scores:
        return "good on problems like the new ones: on families held out it clearly beats the shipped model"
    return "untested: only `--scored` or `portfolio evaluate` can say how it does on other families"


def card(model: Described) -> str:
    scores = model.scores
    facts = {"Algorithms": ", ".join(map(_code, model.algorithms)), "Single best": _code(model.single_best)}
    if model.selects:
        facts["Learner"] = _code(model.learner)
        facts["Schedule"] = model.policy.describe(opens=model.opening is not None)
        facts |= {"Opening": _features(model.opening)} if model.opening else {}
        facts["Features"] = _features(model)
    elif "instances" not in scores and model.policy.guests:
        facts["Schedule"] = model.policy.describe()
    else:
        facts["No gain"] = "selecting did not clearly help, so the model always chooses the single best algorithm"
        if model.policy.rivals:
            facts["Schedule"] = model.policy.describe()
    if "instances" in scores:
        families = f" of {scores['families']:.0f} families" if "families" in scores else ""
        facts["Trained on"] = f"{scores['instances']:.0f} instances{families}, cut-off {model.cutoff:g} s"
    measure = " ".join(str(model.provenance.get("measure", "PAR10")).split())
    measure = measure if re.fullmatch(r"[\w .]+", measure) else _code(measure)
    held_out = "Cross-validation on unseen families" if scores.get("unseen_families") else "Cross-validation"
    for prefix, label in ("", held_out), ("inner_", "Inner cross-validation (optimistic: it chose the settings)"):
        keys = "sbs", "selector", "vbs", "gap_closed", "gap_closed_low", "gap_closed_high"
        sbs, selector, vbs, gap, low, high = (scores.get(prefix + key) for key in keys)
        if None not in (sbs, selector, vbs):
            facts[label] = f"{measure} {selector:.5g}, single best {sbs:.5g}, perfect choice {vbs:.5g}"
            facts[label] += "" if gap is None else f"; gap closed {gap:.2f}"
            facts[label] += "" if None in (low, high) else f" (95% interval {low:.2f} to {high:.2f})"
    if (hindsight := scores.get("hindsight_gap_closed")) is not None:
        fixed = scores.get("fixed_gap_closed")
        beside = "" if fixed is None else f"; the best fixed schedule closes {fixed:.2f}"
        facts["Against the single best in hindsight"] = f"gap closed {hindsight:.2f}{beside}"
    if "kept_incumbent" in scores:
        facts["Against the shipped model"] = _contest(scores, _code(model.provenance.get("contest", "")))
    facts["Trust"] = _trust(scores)
    plain = [(key, value) for key, value in model.provenance.items() if isinstance(value, str | int | float)]
    if plain:
        facts["Provenance"] = ", ".join(_code(f"{key}: {value}") for key, value in plain)
    title = f"# Model for {_code(model.task)}" if model.task else "# Model"
    return "\n".join([title, "", *(f"- **{label}:** {text}" for label, text in facts.items()), ""])
