"""What most runs use, so that they load no other family."""

from .entry import INSIDE, SEARCH_OPTIONS, Algorithm, Option
from .spec import Spec

ENTRIES = [
    Algorithm(
        "search",
        "drivers",
        summary="Runs an algorithm under search options of its own, which override the command's.",
        enforces="that of its algorithm",
        cost="that of its algorithm",
        source="Boussemart et al. 2004 (dom/wdeg); Lecoutre et al. 2007 (nogoods), 2009 (last conflict)",
        pays="To time or select among configurations that differ only in how they search.",
        options=(
            Option("algorithm", Spec, "ct", "what to run", role="task"),
            Option("order", str, None, "variable order", overrides=True),
            Option("values", str, None, "value order", overrides=True),
            Option("branching", str, None, "branching scheme", ("binary", "d-way"), overrides=True),
            Option("restarts", str, None, "restart policy", ("auto", "none", "geometric", "luby"), overrides=True),
            Option("last_conflict", bool, None, "branch again on the variable that failed last", overrides=True),
        ),
        propagator="search.configured:propagator",
        solver="search.configured:solver",
        minimiser="search.configured:minimiser",
        checks=(("search(ct, values=saved, last_conflict=true)", "gac"),),
    ),
    Algorithm(
        "annotated",
        "drivers",
        summary="Searches depth first in the order of a MiniZinc model's search annotation, and then by dom/wdeg. "
        "Without an annotation it is plain search.",
        enforces="that of its algorithm",
        cost="that of its algorithm",
        source="The MiniZinc Handbook, on FlatZinc",
        pays="Models whose author knew a good order. `auto` gives it a share of the time.",
        options=(Option("algorithm", Spec, "ct", "the consistency to maintain"),),
        propagator="search.configured:propagator",
        solver="search.annotated:AnnotatedSearch",
        checks=(("annotated", "gac"),),
    ),
    Algorithm(
        "ct",
        "GAC",
        summary="Compact-Table on tables, bit matrices on binary constraints, cubes of bits on ternary tables of at "
        "most 32 values a variable, and watched literals on clauses. Tables of at most 64 values in all are scanned "
        "for supports instead of updated, unless they are very long.",
        enforces="generalised arc consistency",
        cost="O(r d t / 64) a revision",
        source="Demeulenaere et al. 2016",
        pays="Most problems. `gac` names it.",
        options=(Option("shortcuts", bool, True, "false runs Compact-Table on every table"),),
        propagator="gac.default:default_propagator",
        checks=(("ct", "gac"), ("ct(shortcuts=false)", "gac")),
        gac=True,
        local=True,
    ),
    Algorithm(
        "cdcl",
        "learning",
        summary="Learns a clause over sets of values from each failure, jumps back, and branches by activity, so it "
        "takes no search options. Tables explain a removal by the values that ruled out its tuples; sums, counts "
        "and formulas over comparisons by bounds; and other constraints by their domains. "
        "For `minimal` it runs PerTuple, changing each solution into the next. "
        "`count`, `--all` and problems of over 2^24 values (2^26 for `minimal`) run `ct`.",
        enforces="that of `ct`, but unit propagation on tables with very few conflicts; and its learned clauses",
        cost="that of `ct` and the clauses at each node, and one explanation for each removal behind a failure",
        source="Marques-Silva and Sakallah 1999; Katsirelos and Bacchus 2005; Gent, Miguel and Moore 2010",
        pays="Structured problems in which search meets the same failure again and again: circuits, plans, parity.",
        propagator="gac.default:default_propagator",
        solver="learning.solver:LearningSolver",
        minimiser="learning.witnesses.minimiser:learning_minimiser",
        checks=(("cdcl", "gac"),),
        gac=True,
        local=True,
        ignores=(("solve", SEARCH_OPTIONS), ("minimal", SEARCH_OPTIONS)),
        stand_ins=(("filter", "ct"),),
    ),
    Algorithm(
        "auto",
        "drivers",
        summary="A trained model chooses. For `solve` and `minimal` it ranks whole configurations, which take turns; "
        "for `filter` and inside another spec it picks GAC or pairwise consistency. `count` runs `components`, in "
        "turns with `btd` unless the problem is mostly clauses.",
        enforces="at least generalised arc consistency",
        cost="that of its choice, plus the features",
        source="Karakashian 2013; Schneider 2022",
        pays="It is the default.",
        options=(
            Option(
                "libraries",
                bool,
                True,
                "false leaves out `cp-sat` and `sat`",
                idle_in=("list", "count", "minimal", "filter", INSIDE),
            ),
        ),
        propagator="drivers.advised:advised",
        checks=(("auto", "gac..fpwc"),),
        gac=True,
    ),
]
