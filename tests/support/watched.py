"""Problems and a model for the tests of `watch` and its page."""

import dataclasses
from pathlib import Path

from made_up_runs import made_up_runs

import portfolio
from portfolio.constraints import maximize, predicate

CAR = Path(__file__).parents[2] / "data/samples/car.xml"
PIGEONS = portfolio.generate("pigeonhole", pigeons=7)
FURNITURE = portfolio.Problem(
    {"chairs": range(21), "tables": range(21)},
    [predicate("le(add(mul(2,chairs),mul(5,tables)),31)"), predicate("ge(chairs,mul(2,tables))")],
    objective=maximize({"chairs": 3, "tables": 8}),
)


def two_arms(algorithms, learner="tree", **policy):
    """The shipped models may be retrained, so no test counts on their choices."""
    names = ["kappa", "variables"]
    runs = made_up_runs(features=2, algorithms=2, feature_names=names, steps={"sizes": names})
    model = portfolio.train(runs.replace(algorithms=algorithms), learner=learner)
    return dataclasses.replace(model, policy=dataclasses.replace(model.policy, **policy))
