"""Other people's solvers, each in a child process. They take the problem as stated."""

from .entry import INSIDE, Algorithm, Condition, Option

_NOT_SOLVING = ("list", "count", "minimal", "filter", INSIDE)
_STAND_INS = ("minimal", "pertuple"), ("filter", "ct")
_UNMIXED = Condition(lambda values: not values["mixed"], "mixed=false")
_CADICALS = ("cadical153", "cadical195", "cadical300")

ENTRIES = [
    Algorithm(
        "cp-sat",
        "libraries",
        summary="OR-Tools' CP-SAT in a child process, with each constraint in its native form. It needs no network, "
        "so wide domains cost nothing. `count`, `--all`, `minimal`, `filter` and use inside another spec run `ct`.",
        enforces="bounds or domain consistency by constraint, its learned clauses, and a linear relaxation",
        cost="about 0.2 s to start, then translation and presolve",
        source="Ohrimenko, Stuckey and Codish 2009; Perron, Didier and Gay 2023",
        pays="Schedules, knapsacks, routes, wide domains, and proofs of optimality.",
        options=(
            Option("workers", int, 1, "the cores that it uses", least=1, most=256, idle_in=_NOT_SOLVING),
            Option("mixed", bool, True, "several strategies, even on one core", idle_in=_NOT_SOLVING),
            Option("presolve", str, "brief", "the effort on it", ("full", "brief", "light"), idle_in=_NOT_SOLVING),
            Option("relaxation", int, 1, "how much is linearised", most=2, idle_in=_NOT_SOLVING, needs=_UNMIXED),
        ),
        propagator="libraries.handing:to_propagator",
        solver="libraries.handing:to_search",
        stated="libraries.cp_sat.solver:CpSat",
        checks=(("cp-sat", "gac"),),
        stand_ins=_STAND_INS,
    ),
    Algorithm(
        "sat",
        "libraries",
        summary="CaDiCaL in a child process, on our own encoding into clauses: by value, by order or in binary, as "
        "suits each constraint. `count`, `--all`, `minimal`, `filter` and use inside another spec run `ct`.",
        enforces="unit propagation on the encoding, and its learned clauses",
        cost="about 0.2 s to start, and up to a second for each million clauses",
        source="Tamura et al. 2009; Zhou and Kjellerstrand 2017; Biere et al. 2024",
        pays="Satisfaction problems with small domains and much logic: designs, puzzles, plans, rosters.",
        options=(
            Option("solver", str, "cadical153", "the version of CaDiCaL", _CADICALS, idle_in=_NOT_SOLVING),
            Option("clauses", int, 5_000_000, "a larger encoding is declined", least=1, idle_in=_NOT_SOLVING),
        ),
        propagator="libraries.handing:to_propagator",
        solver="libraries.handing:to_search",
        stated="libraries.sat.solver:SatSolver",
        checks=(("sat", "gac"),),
        stand_ins=_STAND_INS,
    ),
]
