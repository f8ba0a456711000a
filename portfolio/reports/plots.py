"""Cactus and scatter plots, as SVG to put in a page."""

import io
import re
import textwrap
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from numpy.typing import NDArray

from portfolio.models import Evaluation

_BLUE, _ORANGE, _GREEN, _GREY = "#2b8cd0", "#d55e00", "#009e73", "#9aa5ae"
_LOOK = {"#24303a": "ink", "#56626c": "quiet", "#e2e1db": "rule"}
"""Colours that the page replaces by its own, so that the plots follow its scheme."""
_INK, _QUIET, _RULE = _LOOK


def _svg(figure: Figure, name: str) -> str:
    stream = io.StringIO()
    # The salt keeps ids the same from run to run, and different between the plots of a page.
    with matplotlib.rc_context({"svg.hashsalt": name, "svg.fonttype": "none"}):
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(stream, format="svg", metadata=metadata, transparent=True)
    text = stream.getvalue()
    for colour, role in _LOOK.items():
        text = re.sub(f"(fill|stroke): {colour}", rf"\1: var(--{role})", text)
    return text[text.index("<svg") :].replace("<svg", f'<svg role="img" aria-label="{name}"', 1)


def _canvas() -> tuple[Figure, Any]:
    figure = Figure(figsize=(6.4, 4.6), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_color(_QUIET)
    axes.tick_params(which="both", colors=_QUIET)
    axes.xaxis.label.set_color(_INK)
    axes.yaxis.label.set_color(_INK)
    axes.grid(color=_RULE)
    axes.set_axisbelow(True)
    return figure, axes


def _literal(text: str) -> str:
    """Matplotlib would read mathematics between dollars."""
    return textwrap.fill(text, 48).replace("$", r"\$")


def _floor(evaluation: Evaluation) -> float:
    """Where a logarithmic axis starts; shorter runs, some of which take 0 s, are drawn there."""
    cutoff = evaluation.runs.cutoff
    return float(np.clip(evaluation.virtual_best_times.min(), cutoff * 1e-5, cutoff / 10))


def cactus(evaluation: Evaluation, single_best: str = "single best") -> str:
    figure, axes = _canvas()
    cutoff, floor = evaluation.runs.cutoff, _floor(evaluation)

    def curve(times: NDArray[np.float64], **style: Any) -> None:
        solved = np.sort(times[times <= cutoff])
        axes.plot(np.arange(1, len(solved) + 1), np.maximum(solved, floor), **style)

    for column, times in enumerate(evaluation.runs.losses.T):
        curve(times, color=_GREY, linewidth=0.8, label=None if column else "each algorithm")
    curve(evaluation.single_best_times, color=_ORANGE, linewidth=1.8, label=_literal(single_best))
    curve(evaluation.selector_times, color=_BLUE, linewidth=2.2, label="selector")
    curve(evaluation.virtual_best_times, color=_GREEN, linewidth=1.8, linestyle="--", label="perfect choice")
    axes.set(xlabel="instances solved", ylabel="seconds allowed for each", yscale="log", ylim=(floor / 1.3, cutoff))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, loc="best", labelcolor=_INK)
    return _svg(figure, "Cactus plot")


def regrets(evaluation: Evaluation, single_best: str = "single best") -> str:
    """The cactus plot of runs that are not judged by their time."""
    figure, axes = _canvas()

    def curve(losses: NDArray[np.float64], **style: Any) -> None:
        axes.plot(np.arange(1, len(losses) + 1), np.sort(losses - evaluation.virtual_best_times), **style)

    for column, losses in enumerate(evaluation.runs.losses.T):
        curve(losses, color=_GREY, linewidth=0.8, label=None if column else "each algorithm")
    curve(evaluation.single_best_times, color=_ORANGE, linewidth=1.8, label=_literal(single_best))
    curve(evaluation.selector_times, color=_BLUE, linewidth=2.2, label="selector")
    axes.set(xlabel="instances", ylabel="loss against a perfect choice, at most")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, loc="best", labelcolor=_INK)
    return _svg(figure, "Regret plot")


def scatter(evaluation: Evaluation, single_best: str = "single best") -> str:
    figure, axes = _canvas()
    cutoff, floor = evaluation.runs.cutoff, _floor(evaluation)
    step = (cutoff / floor) ** 0.04
    single, selector = (
        np.where(times <= cutoff, np.maximum(times, floor), cutoff * step)
        for times in (evaluation.single_best_times, evaluation.selector_times)
    )
    limits = floor / step, cutoff * step**2
    axes.plot(limits, limits, color=_GREY, linewidth=1, zorder=1)
    for line in axes.axhline, axes.axvline:
        line(cutoff, color=_QUIET, linewidth=0.8, linestyle=":")
    for label, rows, colour in (
        ("selector faster", selector < single, _BLUE),
        ("selector slower", selector > single, _ORANGE),
        ("equal", selector == single, _GREY),
    ):
        axes.scatter(single[rows], selector[rows], s=18, c=colour, alpha=0.7, lw=0, label=f"{label} ({rows.sum()})")
    axes.set(
        xscale="log",
        yscale="log",
        xlim=limits,
        ylim=limits,
        xlabel=_literal(f"{single_best} (s)"),
        ylabel="selector (s)",
    )
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    figure.legend(frameon=False, loc="outside upper center", ncols=3, handletextpad=0, labelcolor=_INK)
    return _svg(figure, "Scatter plot")
