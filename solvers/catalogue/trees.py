"""Search that follows the problem's structure."""

from .entry import INSIDE, PROPAGATING, SEARCH_OPTIONS, Algorithm, Option
from .spec import Spec

_BESIDE_MINIMAL = ("solve", "list", "count", "filter", INSIDE)
_BESIDE_COUNT = ("solve", "list", "minimal", "filter", INSIDE)
_TREE_OPTIONS = (
    Option("algorithm", Spec, "ct", "the consistency to maintain"),
    Option("separator", int, None, "merge clusters that share more variables than this", idle_in=PROPAGATING),
    Option(
        "cache",
        float,
        512,
        "MiB for goods, nogoods and counts; a full cache drops its older half",
        most=2**15,
        idle_in=PROPAGATING,
    ),
    Option(
        "work",
        int,
        None,
        "for `minimal`: the nodes, revisions and look-ups to spend before PerTuple takes over",
        idle_in=_BESIDE_MINIMAL,
    ),
    Option(
        "fallback",
        bool,
        True,
        "for `minimal`: without it, a problem that needs more work is unsupported",
        idle_in=_BESIDE_MINIMAL,
    ),
)

ENTRIES = [
    Algorithm(
        "components",
        "tree search",
        summary="Counts each connected component of what is left once, in an order that follows a tree decomposition. "
        "It simplifies and learns clauses, and takes projections and weights. Other tasks run `ct`.",
        enforces="GAC, and its learned clauses",
        cost="exponential in the tree width at worst, while the cache holds every component",
        source="Sang et al. 2004; Thurley 2006; Lagniez and Marquis 2017; Korhonen and Järvisalo 2021",
        pays="To count feature models, configurations, sums, and whatever else comes apart as variables are fixed.",
        options=(
            Option("cache", float, 1024, "MiB for the components' counts", most=2**14, idle_in=_BESIDE_COUNT),
            Option("preprocess", bool, True, "simplify the clauses first", idle_in=_BESIDE_COUNT),
        ),
        propagator="circuits.solver:propagator",
        solver="circuits.solver:ComponentSolver",
        checks=(("components", "gac"), ("components(cache=0, preprocess=false)", "gac")),
        ignores=(("count", SEARCH_OPTIONS),),
        stand_ins=(("solve", "ct"), ("list", "ct"), ("minimal", "pertuple"), ("filter", "ct")),
    ),
    Algorithm(
        "btd",
        "tree search",
        summary="Searches a tree decomposition cluster by cluster, and caches each subtree's answer by its separator.",
        enforces="that of its algorithm",
        cost="exponential in the largest cluster only, while the cache holds every separator's assignments",
        source="Jégou and Terrioux 2003; Favier, de Givry and Jégou 2009 (counting)",
        pays="To count, and to solve or minimise problems of small tree width such as product configurations.",
        options=_TREE_OPTIONS,
        propagator="search.tree.solver:propagator",
        solver="search.tree.solver:btd",
        minimiser="search.tree.minimal:minimiser",
        checks=(("btd", "gac"),),
        stand_ins=(("filter", "{algorithm}"),),
    ),
    Algorithm(
        "witness-btd",
        "tree search",
        summary="BTD that counts below a cluster only once each of its subtrees has shown a solution.",
        enforces="that of its algorithm",
        cost="that of btd",
        source="Karakashian 2013",
        pays="To count where subtrees often fail, and for a better lower bound from a count that is stopped.",
        options=_TREE_OPTIONS,
        propagator="search.tree.solver:propagator",
        solver="search.tree.solver:witness_btd",
        minimiser="search.tree.minimal:minimiser",
        checks=(("witness-btd", "gac"),),
        stand_ins=tuple((task, "btd({algorithm})") for task in ("solve", "list", "minimal", "filter")),
    ),
    Algorithm(
        "dangles",
        "drivers",
        summary="Keeps a GYO reduction of the unfixed variables, makes each acyclic part that it peels off consistent "
        "from the leaves up by directional PW-CT, and branches only on the cyclic rest.",
        enforces="that of its algorithm, and directional pairwise consistency along the acyclic parts",
        cost="one semijoin for each table hidden along a branch",
        source="Schneider 2022",
        pays="Sparse problems of wide tables, which come apart after a few assignments.",
        options=(
            Option("algorithm", Spec, "ct", "the consistency to maintain"),
            Option("hide", str, "acyclic", "`naive` hides only tables with one unfixed variable", ("acyclic", "naive")),
        ),
        propagator="drivers.dangles.solver:propagator",
        solver="drivers.dangles.solver:DangleSearch",
        checks=(("dangles", "gac..fpwc"), ("dangles(hide=naive)", "gac")),
    ),
]
