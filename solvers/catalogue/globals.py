"""Choices among the filters of global constraints."""

from .entry import Algorithm, Option
from .spec import Spec

ENTRIES = [
    Algorithm(
        "alldifferent",
        "drivers",
        summary="Filters each allDifferent by matching or as inequalities, and the rest by another algorithm.",
        enforces="GAC on each allDifferent (matching), or arc consistency on its inequalities",
        cost="O(k² d) a revision of k variables by matching; O(k) for each variable that becomes fixed as inequalities",
        source="Régin 1994 (matching); Stergiou 2001 (inequalities)",
        pays="Inequalities, where matching prunes little, as in n-queens. Without this entry, matching is used.",
        options=(
            Option("filter", str, "matching", "how to filter allDifferent", ("matching", "inequalities")),
            Option("under", Spec, "ct", "the algorithm for the other constraints"),
        ),
        propagator="globals.choice:all_different",
        checks=(("alldifferent(filter=inequalities)", "gac"),),
    ),
    Algorithm(
        "cliques",
        "drivers",
        summary="Finds cliques of binary constraints that forbid equal values, and adds an allDifferent on each.",
        enforces="that of its algorithm, and GAC on the allDifferent of each clique of a greedy cover",
        cost="O(k² d) a revision of a clique of k variables",
        source="Régin 1994",
        pays="Latin squares, pigeonholes and colourings that are stated with binary inequalities.",
        options=(Option("under", Spec, "ct", "the algorithm for the stated constraints"),),
        propagator="globals.cliques:with_cliques",
        checks=(("cliques", "gac..minimal"),),
    ),
]
