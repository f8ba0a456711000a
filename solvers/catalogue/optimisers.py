"""Ways to the optimum. Without an objective, each is its inner algorithm."""

from .entry import Algorithm, Option
from .spec import Spec


def _optimiser(name: str, solver: str, summary: str, source: str, pays: str) -> Algorithm:
    return Algorithm(
        name,
        "optimisation",
        summary=summary,
        enforces="that of its algorithm",
        cost="that of its algorithm, for each question",
        source=source,
        pays=pays,
        options=(Option("algorithm", Spec, "cdcl", "the solver to ask", role="task"),),
        propagator="search.configured:propagator",
        solver=f"optimise.{solver}",
        minimiser="search.configured:minimiser",
        checks=((name, "gac"), (f"{name}(ct)", "gac")),
        stand_ins=tuple((task, "{algorithm}") for task in ("list", "count", "minimal", "filter")),
    )


ENTRIES = [
    _optimiser(
        "descend",
        "descend:Descent",
        "Branch and bound. It tries the best solution's values first, and asks for twice the gain while that succeeds.",
        "Demirović, Chu and Stuckey 2018; Falque et al. 2021",
        "To prove an optimum.",
    ),
    _optimiser(
        "cores",
        "cores:CoreSearch",
        "Assumes that each term of the cost is at its cheapest, the heavy ones first, and raises a lower bound by each "
        "core, whose sum becomes a new term.",
        "Ansótegui et al. 2012; Berg and Järvisalo 2017; Gange et al. 2020",
        "Sums of many penalties, few of which the optimum pays.",
    ),
    _optimiser(
        "lns",
        "lns:NeighbourhoodSearch",
        "Keeps most of the best solution and searches the rest: variables drawn at random, in runs, along the "
        "constraint graph or by cluster. Kinds and sizes adapt to their success.",
        "Shaw 1998; Ropke and Pisinger 2006",
        "Good solutions to problems that are too large to prove.",
    ),
]
