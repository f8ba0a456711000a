"""Other representations. In the costs, e counts the tables, r is the arity, d the domain size and t the tuples."""

from .entry import INSIDE, Algorithm, Option
from .spec import Spec

_ALGORITHM = Option(
    "algorithm", Spec, "ct", "what runs on the encoding; its links are no tables, so they get AC", role="task"
)
_UNDER_BRANCH = _ALGORITHM._replace(role=lambda values: "task" if values["branch"] == "all" else "inside")
_BRANCH = Option(
    "branch",
    str,
    "originals",
    "whether search may pick tuple variables too",
    ("originals", "all"),
    idle_in=("minimal", "filter", INSIDE),
)
_LINKS = Option("links", str, "full", "which dual graph joins the tuple variables", ("full", "minimal"))

ENTRIES = [
    Algorithm(
        "hidden",
        "encodings",
        summary="Adds a variable for each non-binary table, which ranges over its tuples and is tied to its variables.",
        enforces="arc consistency on the hidden-variable encoding, which equals GAC",
        cost="O(r t) a table along a whole branch, and O(r d) a revision",
        source="Rossi, Petrie and Dhar 1990; Mamoulis and Stergiou 2001",
        pays="On tight tables of high arity, and to probe or branch on tuples.",
        options=(_UNDER_BRANCH, _BRANCH),
        propagator="encodings.strategies:hidden_propagator",
        solver="encodings.strategies:hidden_solver",
        checks=(("hidden", "gac"),),
    ),
    Algorithm(
        "dual",
        "encodings",
        summary="Branches on a variable for each table, which ranges over its tuples; overlapping ones must agree.",
        enforces="arc consistency on the dual encoding, which equals full pairwise consistency",
        cost="O(t) a revision of each of up to e² links",
        source="Dechter and Pearl 1989",
        pays="With few, tight tables that overlap widely. Loose tables make its domains huge.",
        options=(_ALGORITHM, _LINKS),
        propagator="encodings.strategies:dual_propagator",
        solver="encodings.strategies:dual_solver",
        checks=(("dual", "fpwc"),),
    ),
    Algorithm(
        "double",
        "encodings",
        summary="Has the links of both the hidden and the dual encoding, so that search can branch on the originals.",
        enforces="arc consistency on the double encoding, which equals full pairwise consistency",
        cost="that of `hidden` and `dual` together",
        source="Stergiou and Walsh 1999",
        pays="Over `hidden`, only where tables share several variables.",
        options=(_UNDER_BRANCH, _BRANCH, _LINKS),
        propagator="encodings.strategies:double_propagator",
        solver="encodings.strategies:double_solver",
        checks=(("double", "fpwc"),),
    ),
    Algorithm(
        "decompose",
        "encodings",
        summary="Turns allDifferent into a clique of ≠, and a table into its binary projections if they say as much.",
        enforces="that of its algorithm on the decomposition; with `ct`, something between nFC0 and GAC",
        cost="that of its algorithm, on up to r² / 2 binary constraints for each one",
        source="Gent, Stergiou and Walsh 2000",
        pays="To run a binary algorithm on a non-binary problem, or where GAC prunes little more than AC.",
        options=(Option("algorithm", Spec, "ct", "what runs on the decomposition", role="task"),),
        propagator="encodings.strategies:decompose_propagator",
        solver="encodings.strategies:decompose_solver",
        checks=(("decompose", "nfc0..gac"),),
    ),
]
