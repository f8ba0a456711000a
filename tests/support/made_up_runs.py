"""Runs whose best algorithm is known by construction."""

import numpy as np

from portfolio.models import Runs

NAMES = ["ct", "rstar(m=3, weak=true)", "pw-ct(dual=full)", "sac", "str2", "nic"]


def made_up_runs(instances=120, algorithms=3, features=5, *, signal=True, noise=0.3, seed=0, **changes):
    """Algorithm i is fast where feature i is the largest of the first few. Without `signal`, no feature tells."""
    random = np.random.default_rng(seed)
    values = random.normal(size=(instances, features))
    hidden = (values if signal else random.normal(size=values.shape))[:, :algorithms]
    lag = hidden.max(axis=1, keepdims=True) - hidden
    runtimes = np.exp(3 * lag + random.normal(size=(instances, 1)) / 2 + noise * random.normal(size=lag.shape))
    arguments = {
        "instances": [f"instance {row}" for row in range(instances)],
        "algorithms": NAMES[:algorithms],
        "runtimes": np.minimum(runtimes, 10),
        "cutoff": 10,
        "feature_names": [f"f{column}" for column in range(features)],
        "features": values,
        "families": [f"family {row % 12}" for row in range(instances)],
        "task": "search",
    }
    return Runs(**{**arguments, **changes})
