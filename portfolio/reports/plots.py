"""Cactus and scatter plots, as SVG to put in a page."""

import io
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from portfolio.models import Evaluation

_BLUE, _ORANGE, _GREEN, _GREY = "#0072b2", "#d55e00", "#009e73", "#c3c8cf"


def _svg(figure: Figure, name: str) -> str:
    stream = io.StringIO()
    # The salt keeps ids the same from run to run, and different between the plots of a page.
    with matplotlib.rc_context({"svg.hashsalt": name}):
        figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    text = stream.getvalue()
    return text[text.index("<svg") :].replace("<svg", f'<svg role="img" aria-label="{name}"', 1)


def _canvas() -> tuple[Figure, Any]:
    figure = Figure(figsize=(5.2, 4.4), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#eceef1")
    axes.set_axisbelow(True)
    return figure, axes


def _floor(evaluation: Evaluation) -> float:
    """Where a logarithmic axis starts; shorter runs, some of which take 0 s, are drawn there."""
    cutoff = evaluation.runs.cutoff
    return float(np.clip(evaluation.virtual_best_times.min(), cutoff * 1e-5, cutoff / 10))


def cactus(evaluation: Evaluation) -> str:
    figure, axes = _canvas()
    cutoff, floor = evaluation.runs.cutoff, _floor(evaluation)

    def curve(times: NDArray[np.float64], **style: Any) -> None:
        solved = np.sort(times[times <= cutoff])
        axes.plot(np.arange(1, len(solved) + 1), np.maximum(solved, floor), **style)

    for column, times in enumerate(evaluation.runs.losses.T):
        curve(times, color=_GREY, linewidth=0.8, label=None if column else "each algorithm")
    curve(evaluation.single_best_times, color=_ORANGE, linewidth=1.8, label="single best")
    curve(evaluation.selector_times, color=_BLUE, linewidth=2.2, label="selector")
    curve(evaluation.virtual_best_times, color=_GREEN, linewidth=1.8, linestyle="--", label="perfect choice")
    axes.set(xlabel="instances solved", ylabel="seconds allowed for each", yscale="log", ylim=(floor / 1.3, cutoff))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, loc="best")
    return _svg(figure, "Cactus plot")


def regrets(evaluation: Evaluation) -> str:
    """The cactus plot of runs that are not judged by their time."""
    figure, axes = _canvas()

    def curve(losses: NDArray[np.float64], **style: Any) -> None:
        axes.plot(np.arange(1, len(losses) + 1), np.sort(losses - evaluation.virtual_best_times), **style)

    for column, losses in enumerate(evaluation.runs.losses.T):
        curve(losses, color=_GREY, linewidth=0.8, label=None if column else "each algorithm")
    curve(evaluation.single_best_times, color=_ORANGE, linewidth=1.8, label="single best")
    curve(evaluation.selector_times, color=_BLUE, linewidth=2.2, label="selector")
    axes.set(xlabel="instances", ylabel="loss against a perfect choice, at most")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, loc="best")
    return _svg(figure, "Regret plot")


def scatter(evaluation: Evaluation) -> str:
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
        line(cutoff, color="#6b7280", linewidth=0.8, linestyle=":")
    for label, rows, colour in (
        ("selector faster", selector < single, _BLUE),
        ("selector slower", selector > single, _ORANGE),
        ("equal", selector == single, "#6b7280"),
    ):
        axes.scatter(single[rows], selector[rows], s=14, c=colour, alpha=0.55, lw=0, label=f"{label} ({rows.sum()})")
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, xlabel="single best (s)", ylabel="selector (s)")
    figure.legend(frameon=False, loc="outside upper center", ncols=3, fontsize=9, handletextpad=0, columnspacing=0.8)
    return _svg(figure, "Scatter plot")
