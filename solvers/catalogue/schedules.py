"""The drivers that decide when other algorithms run."""

from .entry import Algorithm, Option
from .spec import Spec

_ROOT = ("filter",)
"""It makes no search, so there is no failure or reward to go by."""

ENTRIES = [
    Algorithm(
        "preprocess",
        "drivers",
        summary="Runs one algorithm at the root and another in search, which keeps arc consistency on any relations "
        "that the first has added or tightened. One with a search of its own, such as `btd`, starts from the "
        "deleted values and tuples only.",
        enforces="the first's property at the root, and the second's below",
        cost="one call of the first, then that of the second",
        source="Stergiou 2001; Schneider 2022",
        pays="When a strong consistency refutes or shrinks the instance but is too dear for every node.",
        options=(
            Option("root", Spec, "sac", "what runs once", role="filter"),
            Option("search", Spec, "ct", "what runs after it", role="task"),
        ),
        propagator="drivers.preprocess:propagator",
        solver="drivers.preprocess:solver",
        minimiser="drivers.preprocess:minimiser",
        checks=(("preprocess(sac, ct)", "gac..sac"), ("preprocess(poac, search(ct, values=saved))", "gac..poac")),
    ),
    Algorithm(
        "repeat",
        "drivers",
        summary="Runs its algorithms in turn, at every node, until a whole round deletes nothing.",
        enforces="all of its algorithms' properties at once; a path algorithm repeats only with `maintain=true`",
        cost="their sum, for each round",
        source="Schneider 2022",
        pays="To combine incomparable consistencies, or to take a one-pass algorithm to its fixpoint.",
        options=(Option("algorithms", Spec, "ct", "what to run, in order", many=True),),
        propagator="drivers.schedules:repeat",
        checks=(("repeat(ct, sac(mode=pass))", "sac"),),
    ),
    Algorithm(
        "density",
        "drivers",
        summary="Runs one algorithm if the primal graph is sparse, and another if not.",
        enforces="that of the algorithm chosen",
        cost="that of the algorithm chosen; the other is never built",
        source="Schneider 2022",
        pays="To keep an algorithm that triangulates or searches neighbourhoods away from dense graphs.",
        options=(
            Option("sparse", Spec, "nic", "what runs up to the threshold", role="task"),
            Option("dense", Spec, "ct", "what runs above it", role="task"),
            Option("threshold", float, 0.5, "edges, as a share of all pairs of constrained variables", most=1),
        ),
        propagator="drivers.density:propagator",
        solver="drivers.density:solver",
        minimiser="drivers.density:minimiser",
        checks=(("density(sac, threshold=1)", "sac"), ("density(sac, threshold=0)", "gac")),
    ),
    Algorithm(
        "trigger",
        "drivers",
        summary="Counts failures at each depth. When one count reaches a threshold, it runs the strong algorithm at "
        "that depth and above for as long as that wipes out. The threshold falls with success and rises without.",
        enforces="the weak property everywhere, and the strong one where search thrashes",
        cost="the weak one's revisions, and `share` times as many again; `sac` and `poac` are cut short to fit, and "
        "any other waits until it has made up for an overrun",
        source="after Woodward, Choueiry and Bessiere 2018",
        pays="When it is not known whether the strong algorithm helps: an easy instance never runs it.",
        options=(
            Option("strong", Spec, "poac", "what runs where search thrashes", idle_in=_ROOT),
            Option("weak", Spec, "ct", "what runs at every node"),
            Option("failures", int, 30, "the first threshold", least=1, idle_in=_ROOT),
            Option("share", float, 1.0, "the strong one's revisions for each of the weak one's", idle_in=_ROOT),
        ),
        propagator="drivers.schedules:trigger",
        checks=(("trigger(poac, failures=1, share=5)", "gac..poac"),),
    ),
    Algorithm(
        "bandit",
        "drivers",
        summary="Picks one of its algorithms at each node, by a UCB1 bandit for each depth. The reward falls with the "
        "revisions counted in the node's subtree, so the search does not depend on the clock.",
        enforces="at each node, the property of the algorithm picked",
        cost="that of the algorithms picked",
        source="Balafrej, Bessiere and Paparrizou 2015",
        pays="On long searches where the best consistency differs from depth to depth.",
        options=(
            Option("algorithms", Spec, "ct, poac(mode=partial)", "the arms; the first is tried first", many=True),
            Option("exploration", float, 0.25, "the weight of UCB1's confidence term", idle_in=_ROOT),
        ),
        propagator="drivers.schedules:bandit",
        checks=(("bandit(ct, sac, trigger(poac, failures=1))", "gac..poac"),),
    ),
]
