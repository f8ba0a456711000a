"""The evaluation as one HTML page that needs no other file."""

import os
from collections.abc import Sequence
from html import escape
from importlib.util import find_spec
from pathlib import Path

from portfolio.models import Evaluation, Model

from ..web.files import page_files
from . import summary as words
from .tree import draw_tree


def require_plots() -> None:
    if find_spec("matplotlib") is None:
        raise ImportError("the report needs Matplotlib: pip install 'csp-portfolio[report]'")


def write_report(
    evaluation: Evaluation,
    path: str | os.PathLike[str],
    model: Model | None = None,
    summaries: Sequence[words.Summary] = (),
) -> None:
    """Write the page. It draws the tree of `model`, by default the evaluation's first.

    `summaries` are those of the evaluation and of others to show beside it.
    """
    require_plots()
    summary, *others = summaries or [evaluation.as_dict()]
    title = escape(f"Algorithm selection on {evaluation.runs.name}")
    findings = "".join(f"<li>{escape(line)}</li>" for line in words.findings(summary))
    origin = "This model was trained on all the runs." if model else ""
    if model is None and len(evaluation.models) > 1:
        origin = "This is the model of the first fold."
    style = "".join(text for name, text in page_files(__package__).items() if name.endswith(".css"))
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{style}</style></head><body>
<header><h1>{title}</h1>
<p class="quiet">{escape(words.setting(summary))} {escape(words.meaning(summary))}</p></header>
<main>
<section><h2>Scores</h2>{_table(words.contenders(summary, *others))}</section>
<section><h2>Findings</h2><ul>{findings}</ul></section>
{_figures(evaluation, f"single best: {summary['single_best']}")}
<section class="full"><h2>The tree</h2>{_tree(model or evaluation.models[0], origin)}</section>
<section><h2>Algorithms</h2>
<p class="quiet">Marginal: how much worse a perfect choice is without the algorithm.</p>
{_table(words.algorithms(summary))}</section>
<section><h2>Features</h2>
<p class="quiet">Importance: the feature's share of the impurity that the trees' splits remove.</p>
{_table(words.importance(summary, 12))}</section>
<section class="full"><h2>Folds</h2>{_table(words.folds(summary))}</section>
</main></body></html>
"""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(page, encoding="utf-8")


def _figures(evaluation: Evaluation, single_best: str) -> str:
    from .plots import cactus, regrets, scatter

    drawn = [(regrets, "Loss", "Further right is better.")]
    if evaluation.runs.is_timed:
        drawn = [
            (cactus, "Instances solved", "Further right is better."),
            (scatter, "Instance by instance", "A dot is an instance; past a dotted line it is unsolved."),
        ]
    return "".join(
        f'<section class="plot"><h2>{title} <small>{caption}</small></h2>{draw(evaluation, single_best)}</section>'
        for draw, title, caption in drawn
    )


def _table(rows: words.Rows) -> str:
    header, *body = rows
    if not body:
        return "<p>None.</p>"
    lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in body]
    return f'<div class="scroll"><table><tr>{"</tr><tr>".join(lines)}</tr></table></div>'


def _tree(model: Model, origin: str) -> str:
    if not model.selects:
        note = "Training showed no gain, so it always chooses the single best algorithm."
        note += f" Its schedule: {model.policy.describe()}." if model.policy.rivals else ""
    else:
        note = f"Its schedule: {model.policy.describe(bool(model.opening))}. A missing value takes the starred branch."
        if (agreement := model.scores.get("mimic_agreement")) is not None:
            note = (
                "Forests make its choices. The tree below is only fitted to mimic them, and agrees on "
                f"{agreement:.0%} of the training instances. {note}"
            )
    drawing = draw_tree(model.tree(), model.algorithms)
    return f'<p class="quiet">{origin} {escape(note)}</p><div class="scroll">{drawing}</div>'
