"""Below GAC. In the costs, r is the arity, d the domain size and t the number of tuples."""

from .entry import Algorithm

_ASSIGNED = "(a variable is assigned once it has one value left; constraints that are no tables keep their own filters)"
_NON_BINARY = "Bessiere, Meseguer, Freuder and Larrosa 2002"
_FORWARD = "GAC on each table with at most one unassigned variable"


def _entry(name: str, summary: str, enforces: str, cost: str, source: str, pays: str, closure: str) -> Algorithm:
    return Algorithm(
        name,
        "below GAC",
        summary,
        f"{enforces} {_ASSIGNED}",
        f"{cost} a revision",
        source,
        pays,
        propagator=f"forward.checkers:{name}",
        checks=((name, closure),),
        local=True,
    )


ENTRIES = [
    _entry(
        "backcheck",
        summary="Looks a tuple up once all its variables are assigned, and deletes nothing.",
        enforces="no fully assigned table is violated",
        cost="O(r log t)",
        source="Golomb and Baumert 1965",
        pays="As the baseline of no propagation.",
        closure="backcheck",
    ),
    _entry(
        "fc",
        summary="An assignment intersects each neighbour's domain with a row of a bit matrix; wider tables get nFC0.",
        enforces=_FORWARD,
        cost="O(d / 64)",
        source="Haralick and Elliott 1980",
        pays="On dense, loose binary problems, where arc consistency finds little more.",
        closure="nfc0",
    ),
    _entry(
        "nfc0",
        summary="When a table has one unassigned variable left, looks up the tuple that each of its values completes.",
        enforces=_FORWARD,
        cost="O(d r log t)",
        source=_NON_BINARY,
        pays="On long, loose tables, which prune only when nearly assigned.",
        closure="nfc0",
    ),
    _entry(
        "nfc1",
        summary="Forward checking on each table's projections onto its assigned variables and one other.",
        enforces="each value is in a tuple with the assigned values, in every table that has an assigned variable",
        cost="O(r t)",
        source=_NON_BINARY,
        pays="Over `nfc0`, on tight tables of high arity.",
        closure="nfc1",
    ),
    _entry(
        "nfc2",
        summary="After each assignment, one pass of GAC revisions over the tables on that variable.",
        enforces="something between nFC1 and nFC5, depending on the order of events",
        cost="O(r² t)",
        source=_NON_BINARY,
        pays="Where tables are tight but deletions seldom spread.",
        closure="nfc1..nfc5",
    ),
    _entry(
        "nfc3",
        summary="Revises the tables on the newly assigned variables until none changes.",
        enforces="GAC on the tables with a newly assigned variable",
        cost="O(r² t)",
        source=_NON_BINARY,
        pays="Over `nfc2`, where the tables on one variable overlap in others too.",
        closure="nfc1..nfc5",
    ),
    _entry(
        "nfc4",
        summary="After each assignment, one pass of GAC revisions over all tables that have an assigned variable.",
        enforces="something between nFC1 and nFC5, depending on the order of events",
        cost="O(r² t)",
        source=_NON_BINARY,
        pays="Over `nfc2`, where deletions matter to tables that were partly assigned earlier.",
        closure="nfc1..nfc5",
    ),
    _entry(
        "nfc5",
        summary="Revises all tables that have an assigned variable until none changes.",
        enforces="GAC on the tables with an assigned variable",
        cost="O(r² t)",
        source=_NON_BINARY,
        pays="Where untouched tables are loose enough never to prune.",
        closure="nfc5",
    ),
]
