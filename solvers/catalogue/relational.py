"""Relational consistencies, which delete tuples by search on the dual problem."""

from typing import Any

from .entry import Algorithm, Factory, Option

METHODS = ("pertuple", "allsol", "perfb", "allsolfb")
SUPPORTS = Option(
    "supports",
    str,
    None,
    "solutions stored for each tuple; by default one for pertuple and perfb, none for the others",
    ("none", "one", "all"),
)
ROOT_ONLY = Option("root_only", bool, False, "share outcomes within a block only at the root of the inner search")
BY = Option("by", str, "perfb", "how a combination is made minimal", METHODS)
MINIMALITY = "minimality of each connected set of the tables given to it: a whole cluster, inside `clusters`"


def _propagator(by: str) -> Factory:
    def build(engine: Any, constraints: Any, **options: Any) -> Any:
        from ..relational.algorithms import minimality

        return minimality(engine, constraints, by, **options)

    return build


def _minimiser(by: str) -> Factory:
    def build(engine: Any, search: Any, **options: Any) -> Any:
        from ..relational.minimiser import DualMinimiser

        return DualMinimiser(engine, search, by, **options)

    return build


ENTRIES = [
    Algorithm(
        "pertuple",
        "relational",
        summary="Searches for one solution through each tuple not yet seen in one. As a propagator it searches the "
        "dual problem with forward checking; for `minimal` it searches over the variables, under `ct`, and hands "
        "formulas and large sparse problems to `cdcl`.",
        enforces=MINIMALITY,
        cost="up to e t searches, each exponential in the e tables",
        source="Karakashian 2013",
        pays="On loose problems with many solutions.",
        options=(SUPPORTS._replace(idle_in=("minimal",)),),
        ignores=(("minimal", ("values",)),),
        propagator=_propagator("pertuple"),
        minimiser="search.minimal:per_tuple",
        checks=(("pertuple", "minimal"),),
    ),
    Algorithm(
        "allsol",
        "relational",
        summary="Enumerates the solutions once, skipping subtrees that can mark no new tuple. As a propagator it "
        "searches the dual problem with forward checking; for `minimal` it searches over the variables, under `ct`.",
        enforces=MINIMALITY,
        cost="one search, exponential in the e tables",
        source="Karakashian 2013",
        pays="When solutions are few and hard to find.",
        options=(SUPPORTS._replace(idle_in=("minimal",)),),
        ignores=(("minimal", ("values",)),),
        propagator=_propagator("allsol"),
        minimiser="search.minimal:all_solutions",
        checks=(("allsol", "minimal"),),
    ),
    Algorithm(
        "perfb",
        "relational",
        summary="PerTuple on the dual problem, with one subtree for all the tuples that agree on the shared variables.",
        enforces=MINIMALITY,
        cost="as PerTuple, with blocks in place of tuples",
        source="Schneider 2022",
        pays="On tables with variables that few others share.",
        options=(SUPPORTS, ROOT_ONLY),
        propagator=_propagator("perfb"),
        minimiser=_minimiser("perfb"),
        ignores=(("minimal", ("values",)),),
        checks=(("perfb", "minimal"),),
    ),
    Algorithm(
        "allsolfb",
        "relational",
        summary="AllSol on the dual problem, with one subtree for all the tuples that agree on the shared variables.",
        enforces=MINIMALITY,
        cost="as AllSol, with blocks in place of tuples",
        source="Schneider 2022",
        pays="On a few large tables with few solutions on their shared variables.",
        options=(SUPPORTS, ROOT_ONLY),
        propagator=_propagator("allsolfb"),
        minimiser=_minimiser("allsolfb"),
        ignores=(("minimal", ("values",)),),
        checks=(("allsolfb", "minimal"),),
    ),
    Algorithm(
        "rstar",
        "relational",
        summary="Makes every connected set of m tables minimal, until none changes.",
        enforces="R(*,m)C, or with `weak` wR(*,m)C, and GAC",
        cost="O(t^m) a combination; up to e^m combinations, far fewer with `weak`",
        source="Karakashian et al. 2010; Karakashian 2013",
        pays="On unsatisfiable instances with small, tight cores.",
        options=(
            Option("m", int, 3, "tables in a combination", least=2, most=2**31 - 1),
            Option("weak", bool, False, "only combinations that are connected in a minimal dual graph"),
            BY,
            SUPPORTS,
            ROOT_ONLY,
        ),
        propagator="relational.algorithms:rstar",
        checks=(("rstar(m=2, weak=true, by=allsol)", "fpwc"), ("rstar(m=3)", "rstar3")),
    ),
    Algorithm(
        "rnic",
        "relational",
        summary="Searches for an extension of each tuple to all the tables that overlap its own.",
        enforces="relational neighbourhood inverse consistency, and GAC",
        cost="t searches a table, each exponential in its degree in the dual graph",
        source="Woodward et al. 2011",
        pays="On sparse dual graphs with short cycles.",
        options=(
            Option("weak", bool, False, "take neighbours from a minimal dual graph"),
            Option("triangulated", bool, False, "triangulate the dual graph first"),
            BY,
            SUPPORTS,
            ROOT_ONLY,
        ),
        propagator="relational.algorithms:rnic",
        checks=(("rnic", "rnic"),),
    ),
]
