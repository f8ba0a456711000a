"""GAC on tables before Compact-Table. In the costs, r is the arity, d the domain size and t the number of tuples."""

from .entry import Algorithm, Option

GAC = "generalised arc consistency"

ENTRIES = [
    Algorithm(
        "str1",
        "GAC",
        summary="Sweeps a table's remaining tuples, dropping the invalid ones and collecting the values of the rest.",
        enforces=GAC,
        cost="O(r t + r d) a revision",
        source="Ullmann 2007",
        pays="As a baseline: `str2` does the same with less work.",
        propagator="gac.classic:str1",
        checks=(("str1", "gac"),),
    ),
    Algorithm(
        "str2",
        "GAC",
        summary="STR1 that tests only the changed variables, and stops collecting for a fully supported one.",
        enforces=GAC,
        cost="O(r t + r d) a revision",
        source="Lecoutre 2011",
        pays="On tables of high arity that shrink fast during search.",
        propagator="gac.classic:str2",
        checks=(("str2", "gac"),),
    ),
    Algorithm(
        "str3",
        "GAC",
        summary="A deleted value invalidates its tuples; only the values that depended on those look for another.",
        enforces=GAC,
        cost="O(r t) a table along a whole branch",
        source="Lecoutre, Likitvivatanavong and Yap 2015",
        pays="Over `str2`, on tables that stay large during search.",
        propagator="gac.classic:str3",
        checks=(("str3", "gac"),),
    ),
    Algorithm(
        "strbit",
        "GAC",
        summary="Keeps for each value the non-zero words of its bit mask, and a pointer to the last that is a support.",
        enforces=GAC,
        cost="O(r d) a revision, and O(r min(t, d t / 64)) a table along a whole branch",
        source="Wang, Xia, Yap and Li 2016",
        pays="The nearest rival of `ct`; its masks stay small on long tables over wide domains.",
        propagator="gac.classic:strbit",
        checks=(("strbit", "gac"),),
    ),
    Algorithm(
        "gac2001",
        "GAC",
        summary="Walks each value's allowed tuples for a support, resuming at a pointer that backtracking restores.",
        enforces=GAC,
        cost="O(r² d) a revision, and O(r² t) a table along a whole branch",
        source="Bessiere, Régin, Yap and Zhang 2005",
        pays="On loose tables, where a support is soon found and lasts.",
        options=(
            Option(
                "queue",
                str,
                "fifo",
                "which waiting constraint goes next: the oldest, the first stated or the heaviest",
                ("fifo", "lex", "weighted"),
            ),
        ),
        propagator="gac.classic:gac2001",
        checks=(("gac2001", "gac"),),
    ),
    Algorithm(
        "gac3rm",
        "GAC",
        summary="Tries each value's last support first; a support that is found is noted for all its values.",
        enforces=GAC,
        cost="O(r² t) a revision",
        source="Lecoutre and Hemery 2007",
        pays="On loose tables. It has nothing to restore on backtracking.",
        propagator="gac.classic:gac3rm",
        checks=(("gac3rm", "gac"),),
    ),
]
