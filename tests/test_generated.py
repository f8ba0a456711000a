from pathlib import Path

import numpy as np
import pytest
from collect_runs import merged
from generated import drawing, sizes

from portfolio import Runs

RUNS = Path(__file__).parents[1] / "data/runs"


@pytest.mark.parametrize(("name", "table"), [("gac-pwc", sizes.GAC_PWC), ("minimal", sizes.MINIMAL)])
def test_every_generated_family_is_in_the_shipped_runs(name, table):
    measured = {instance.partition("#")[0] for instance in Runs.load(RUNS / name).instances}
    drawn = {arguments[0] for file, arguments in drawing.draws(table) if file in measured}
    assert drawn == set(table)


def test_merged_batches_keep_a_family_in_one_fold():
    def batch(letter, families):
        times = np.arange(len(families))[:, None]
        instances = [f"{letter}{row}" for row in range(len(families))]
        shape = dict(algorithms=["a"], runtimes=times, cutoff=9, feature_names=["f"], features=times)
        return Runs(instances=instances, families=families, **shape)

    runs = merged("both", [batch("x", ["p", "q"]), batch("y", ["q", "r", "p"])])
    assert runs.instances == ("x0", "x1", "y0", "y1", "y2")
    assert runs.features[:, 0].tolist() == runs.runtimes[:, 0].tolist() == [0, 1, 0, 1, 2]
    assert len(set(zip(runs.families, runs.folds.tolist(), strict=True))) == len(set(runs.folds.tolist())) == 3
