"""Singleton and inverse consistencies."""

from .entry import Algorithm, Condition, Option
from .spec import Spec

_BASE = Option("base", Spec, "ct", "what propagates each probe")
_PARTIAL = Condition(lambda values: values["mode"] == "partial", "mode=partial")

ENTRIES = [
    Algorithm(
        "sac",
        "singleton and inverse",
        summary="Assigns each value in turn, propagates, and deletes the value if that fails. Maintained in search.",
        enforces="singleton consistency over its base (SAC over `ct`); one pass lies between that and the base",
        cost="n d probes a pass, and up to n d passes",
        source="Debruyne and Bessiere 1997; Prosser, Stergiou and Walsh 2000; Wallace 2015 (the queue)",
        pays="At the root, as `preprocess(sac, ct)`, on dense and probably insoluble instances.",
        options=(
            _BASE,
            Option("mode", str, "full", "passes until one is idle, one pass, or a queue", ("full", "pass", "queue")),
        ),
        propagator="singleton.build:sac",
        checks=(("sac", "sac"), ("sac(mode=queue)", "sac"), ("sac(mode=pass)", "gac..sac")),
    ),
    Algorithm(
        "poac",
        "singleton and inverse",
        summary="Probes as `sac` does, and also deletes what all probes of a variable delete. Maintained in search.",
        enforces="partition-one arc consistency, which is stronger than SAC; the partial form lies between it and GAC",
        cost="that of `sac`, often in fewer passes",
        source="Bennaceur and Affane 2001; Balafrej, Bessiere, Bouyakhf and Trombettoni 2014",
        pays="Under `trigger`, on structured instances where GAC thrashes.",
        options=(
            _BASE,
            Option("mode", str, "full", "passes, a queue, or only while it pays", ("full", "queue", "partial")),
            Option(
                "patience",
                int,
                5,
                "partial: end after this many idle variables in a row, by dom/wdeg",
                least=1,
                needs=_PARTIAL,
            ),
        ),
        propagator="singleton.build:poac",
        checks=(("poac", "poac"), ("poac(mode=queue)", "poac"), ("poac(mode=partial, patience=1)", "gac..poac")),
    ),
    Algorithm(
        "nic",
        "singleton and inverse",
        summary="Searches each variable's neighbourhood for a solution with each of its values. Maintained in search.",
        enforces="neighbourhood inverse consistency: every value satisfies, with some values of its variable's "
        "neighbours, all the constraints that lie among them",
        cost="exponential in the largest degree",
        source="Freuder and Elfe 1996",
        pays="On sparse graphs with small dense parts. On a complete graph it solves the problem for every value.",
        propagator="singleton.build:nic",
        checks=(("nic", "nic"),),
    ),
]
