from pathlib import Path

import pytest
from generated import drawing, sizes

from portfolio import Runs

RUNS = Path(__file__).parents[1] / "data/runs"


@pytest.mark.parametrize(("name", "table"), [("gac-pwc", sizes.GAC_PWC), ("minimal", sizes.MINIMAL)])
def test_every_generated_family_is_in_the_shipped_runs(name, table):
    measured = {instance.partition("#")[0] for instance in Runs.load(RUNS / name).instances}
    drawn = {arguments[0] for file, arguments in drawing.draws(table) if file in measured}
    assert drawn == set(table)
