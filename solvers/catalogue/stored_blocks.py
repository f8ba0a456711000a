"""Pairwise consistency on stored blocks. In the costs, e counts the tables, r is the arity and t a table's tuples."""

from .entry import Algorithm, Option

FULL_PAIRWISE = "full pairwise consistency: GAC, and each tuple agrees with a tuple of every overlapping table"


def _dual(default: str) -> Option:
    return Option("dual", str, default, "the dual graph; both give the same result", ("minimal", "full"))


def _estr(version: int, pays: str) -> Algorithm:
    name = f"estr{version}"
    return Algorithm(
        name,
        "pairwise",
        summary=f"STR{version} whose sweep also drops a tuple when a counter says that it has no pairwise support.",
        enforces=f"{FULL_PAIRWISE}; if weak, something between GAC and that",
        cost="O((r + g) t) a revision, for g neighbours that share several variables; O(e g t) space",
        source="Lecoutre, Paparrizou and Stergiou 2013; Schneider 2022 (minimal dual)",
        pays=pays,
        options=(
            Option("weak", bool, False, "do not revise a table just because it has lost a pairwise support"),
            Option("dual", str, "full", "the dual graph; it changes the result only if weak", ("minimal", "full")),
        ),
        propagator=f"pairwise.stored_blocks:{name}",
        checks=((name, "fpwc"),),
        gac=True,
    )


ENTRIES = [
    Algorithm(
        "pw-ac",
        "pairwise",
        summary="Partitions each pair of overlapping tables into blocks; a block that empties takes its twin with it.",
        enforces=FULL_PAIRWISE,
        cost="O(e² t) time along a whole branch, and as much space",
        source="Samaras and Stergiou 2005",
        pays="As a baseline: `pw-ac2` does the same in less space.",
        options=(_dual("full"),),
        propagator="pairwise.stored_blocks:pw_ac",
        checks=(("pw-ac", "fpwc"),),
        gac=True,
    ),
    Algorithm(
        "pw-ac2",
        "pairwise",
        summary="PW-AC with one partition of a table for each subscope, shared by all the tables that meet there.",
        enforces=FULL_PAIRWISE,
        cost="O(e s t) time along a whole branch, and as much space, for s subscopes a table",
        source="Schneider and Choueiry 2018",
        pays="Over `pw-ac` and `estr2`, where many tables share one subscope. `pw-ct` stores no blocks at all.",
        options=(_dual("minimal"), Option("ct", bool, False, "run Compact-Table first")),
        propagator="pairwise.stored_blocks:pw_ac2",
        checks=(("pw-ac2", "fpwc"),),
        gac=True,
    ),
    _estr(1, "As a baseline: `estr2` does the same with less work."),
    _estr(2, "On tables with few neighbours and wide overlaps."),
    Algorithm(
        "maxrpwc",
        "pairwise",
        summary="GAC2001 whose supports must agree with a valid tuple of every overlapping table. It deletes no tuple.",
        enforces="max restricted pairwise consistency, which lies between GAC and full pairwise consistency",
        cost="O(r² g t) a table along a whole branch, for g neighbours, besides rechecking the current supports",
        source="Bessiere, Stergiou and Walsh 2008",
        pays="On loose tables with wide overlaps, where keeping count of every tuple costs more than it prunes.",
        propagator="pairwise.stored_blocks:maxrpwc",
        checks=(("maxrpwc", "maxrpwc"),),
        gac=True,
    ),
]
