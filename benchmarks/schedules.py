"""The parts of the shipped models that are set by design and not learnt: guests, and the schedule for optimisation."""

from portfolio.models import Guest, Limit, Model, Policy


def _messages(above, most, **turns):
    """With the fallback, its turns would go to PerTuple even where the model prefers AllSol."""
    limits = Limit("cluster_space_share", most=0.5), Limit("log_separator_space_max", above, most)
    return Guest("btd(fallback=false)", limits=limits, group="decomposition", **turns)


_GLOBALS = (Limit("global_share", above=0),)
_PREDICATES = (Limit("global_share", most=0), Limit("predicate_share", above=0))
_TABLES = (Limit("global_share", most=0), Limit("predicate_share", most=0))
_SOLVED = (Limit("has_solution", above=0),)
_BLAMING = "search(cliques, order=rotating, values=saved)"

GUESTS = {
    "minimal": (
        _messages(None, 16, share=1 / 3, first_seconds=0.5),
        # Past 16 bits btd seldom wins, and a first turn would make easy problems a third slower. Where it wins
        # nevertheless, it mostly needs a few tenths of a second, but it takes up to two seconds to give up.
        _messages(16, 40, share=1 / 15, first_seconds=0.1, after_seconds=1.5),
        # Past 40 it beats a search of some seconds on about one problem in fifty, so that is its share of the time.
        _messages(40, None, share=1 / 45, first_seconds=0.1, after_seconds=4.5),
    ),
    "search": (
        Guest(_BLAMING, 0.7, 0.2, 0.15, _GLOBALS),
        Guest("sat", 0.8, 0.8, 0.25, _GLOBALS),
        Guest("cp-sat", 0.9, 0.9, 0.3, _GLOBALS),
        Guest("cp-sat", 0.4, 1.5, 1.5, _PREDICATES),
        Guest("sat", 0.25, 1.0, 2.0, _PREDICATES),
        # On tables our own algorithms nearly always win, so the libraries come late and get little.
        Guest("sat", 0.1, 1.0, 20, _TABLES),
        Guest("cp-sat", 0.05, 1.0, 30, _TABLES),
    ),
    "gac-pwc": (),
}

OPTIMISE = Model(
    task="optimise",
    learner="plain schedule",
    algorithms=("descend",),
    cutoff=10.0,
    typical_seconds=(10.0,),
    policy=Policy(
        growth=1.25,
        step_seconds=0.05,
        step_share=0.25,
        most_seconds=1.0,
        reward=0.5,
        guests=(
            Guest(f"descend({_BLAMING})", 0.8, 0.05, 0.04),
            Guest("cp-sat", 1.4, 0.7, 0.05),
            Guest("lns", 0.6, 0.1, 0.1, _SOLVED),
            Guest("lns(search(ct, order=rotating))", 0.5, 0.1, 0.1, _SOLVED),
            Guest("cores", 0.3, 0.1, 0.15),
        ),
    ),
)
