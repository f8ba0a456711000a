"""The evaluation as one HTML page that needs no other file."""

import os
from collections.abc import Sequence
from html import escape
from importlib.util import find_spec
from pathlib import Path

from portfolio.models import Evaluation, Model

from . import summary as words
from .tree import draw_tree

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2430; background: #fff; max-width: 1080px; margin: 2em auto;
       padding: 0 1em }
h1 { font-size: 1.6em; margin-bottom: 0; overflow-wrap: anywhere } h2 { font-size: 1.15em; margin: 1.8em 0 .4em }
.note, figcaption { color: #596070; font-size: .9em }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); gap: 0 2em }
.scroll { overflow-x: auto } figure { margin: 1.5em 0 0 } figure svg { width: 100%; height: auto }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .25em .6em; text-align: right; border-bottom: 1px solid #e5e7eb }
th:first-child, td:first-child { text-align: left; padding-left: 0 } ul { margin: 0; padding-left: 1.2em }
.tree { max-width: 100% } .tree text { font: 12px monospace; fill: #1f2430; white-space: pre }
.tree .answer { font-size: 10px; fill: #596070 } .tree rect { stroke: #9aa1ad }
.tree path { fill: none; stroke: #9aa1ad }
"""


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
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{_STYLE}</style></head><body>
<h1>{title}</h1>
<p class="note">{escape(words.setting(summary))} {escape(words.meaning(summary))}</p>
<div class="pair">{_table(words.contenders(summary, *others))}<ul>{findings}</ul></div>
<div class="pair">{_figures(evaluation)}</div>
<h2>The tree</h2>
{_tree(model or evaluation.models[0], origin)}
<h2>Algorithms</h2>
<p class="note">Marginal: how much worse a perfect choice is without the algorithm.</p>
{_table(words.algorithms(summary))}
<h2>Features</h2>
<p class="note">Importance: the feature's share of the impurity that the trees' splits remove.</p>
<div style="max-width: 32em">{_table(words.importance(summary, 12))}</div>
<h2>Folds</h2>
{_table(words.folds(summary))}
</body></html>
"""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(page, encoding="utf-8")


def _figures(evaluation: Evaluation) -> str:
    from .plots import cactus, regrets, scatter

    drawn = [(regrets, "Further right is better.")]
    if evaluation.runs.is_timed:
        drawn = [
            (cactus, "Further right is better."),
            (scatter, "A dot is an instance; past a dotted line it is unsolved."),
        ]
    return "".join(f"<figure>{draw(evaluation)}<figcaption>{caption}</figcaption></figure>" for draw, caption in drawn)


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
    return f'<p class="note">{origin} {escape(note)}</p><div class="scroll">{drawing}</div>'
