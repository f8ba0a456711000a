"""How the shipped models are trained. Runs that have what one of them reads are trained the same way by default."""

from dataclasses import replace

from portfolio.models import DISSERTATION_FEATURES, Policy, Runs, Settings

MOST_ARMS = 8
_STATIC = ("statement", "mix", "sizes", "values", "overlaps")
_TURNS = Policy(shortest=1 / 100, longest=1 / 50, growth=1.3, network_seconds=0.25, least_turn_seconds=0.03)

# A default must survive a wrong choice on problems unlike these, so every algorithm gets turns. That bounds the loss,
# so any gain is worth taking: one that a few families carry never reaches a standard error.
_COMMON = Settings(rivals=MOST_ARMS - 1, margin=0, first_seconds=0)
_TWICE = replace(_COMMON, learner="shares", keep=MOST_ARMS, always_select=True)
_TREE = replace(
    _COMMON, learner="tree", features=DISSERTATION_FEATURES, groups=("sizes", "values", "overlaps"), always_select=True
)

RECIPES = {
    "search": replace(
        _TWICE,
        opening=_STATIC,
        first_seconds=0.3,
        groups=(*_STATIC, "probe", "learning_probe"),
        policy=_TURNS,
    ),
    "optimise": replace(
        _TWICE,
        opening=(*_STATIC, "objective"),
        first_seconds=0.3,
        groups=(*_STATIC, "objective", "learning_probe"),
        policy=replace(_TURNS, step_seconds=0.05, step_share=0.25, most_seconds=1.0, reward=0.5),
    ),
    # Between two algorithms, how they behave carries over to new families, while forests learn structure by heart.
    "gac-pwc": replace(_COMMON, learner="ratio", groups=("probe", "paired_probe")),
    "minimal": replace(_COMMON, learner="ratio", groups=("paired_probe",)),
    "tree-gac-pwc": _TREE,
    "tree-minimal": _TREE,
}
DEFAULTS = ("search", "optimise", "minimal", "gac-pwc")
"""The models that the product asks unless it is given another, those with more algorithms first."""


def shipped_runs(name: str) -> Runs:
    """A tree has the runs of its forest."""
    return Runs.shipped(name.removeprefix("tree-"))
