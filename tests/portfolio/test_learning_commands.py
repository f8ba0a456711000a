import json

import lxml.html
import pandas as pd
import pytest
from click.testing import CliRunner
from made_up_runs import made_up_runs

from portfolio import learning
from portfolio.cli import evaluate, train
from portfolio.models import Model, ModelError, RunsError


def run(module, *arguments):
    return CliRunner().invoke(module.command, [str(argument) for argument in arguments], catch_exceptions=False)


@pytest.fixture
def folder(tmp_path):
    made_up_runs(folds=[1, 2, 3] * 40).save(tmp_path / "runs")
    return tmp_path / "runs"


def test_train_then_test_the_model(tmp_path, folder):
    path = tmp_path / "m.json"
    result = run(train, folder, "-o", path, "--learner", "tree", "--scored", "--algorithms", "rstar(m=3,weak=true),ct")
    assert "Cross-validation on unseen families" in result.stdout
    assert set(Model.load(path).algorithms) == {"ct", "rstar(m=3, weak=true)"}
    assert "A finished model was tested" in run(evaluate, folder, "--model", path).stdout
    with pytest.raises(ModelError, match="do not apply"):
        run(evaluate, folder, "--model", path, "--keep", 2)


def test_sheets_and_a_folder_give_the_same_evaluation(tmp_path, folder):
    runs = learning.read_runs(folder)
    sheets = tmp_path / "features.csv", tmp_path / "runtimes.csv"
    features = pd.DataFrame(runs.features, runs.instances, runs.feature_names)
    features.assign(family=runs.families, fold=runs.folds).to_csv(sheets[0], sep=";", decimal=",")
    pd.DataFrame(runs.runtimes, runs.instances, runs.algorithms).to_csv(sheets[1])
    summary = json.loads(run(evaluate, *sheets, "--cutoff", 10, "--learner", "tree", "--json").stdout)
    assert summary == learning.evaluate(folder, learner="tree").as_dict()
    assert summary["gap_closed"] == pytest.approx(
        (summary["sbs"] - summary["selector"]) / (summary["sbs"] - summary["vbs"])
    )
    assert summary["gap_closed_fold_mean"] == pytest.approx(sum(fold["gap_closed"] for fold in summary["folds"]) / 3)
    assert run(evaluate, *sheets).exit_code == 2


def test_the_report_stands_alone_and_keeps_names_as_text(tmp_path):
    names = ["<script>a</script>", "[/bold] $x^$ &amp;", "c"]
    made_up_runs(name="<img>", feature_names=[f"<b>{n}" for n in range(5)]).replace(algorithms=names).save(tmp_path)
    result = run(evaluate, tmp_path, "--learner", "tree", "--folds", 2, "--report", tmp_path / "r.html")
    page = lxml.html.parse(tmp_path / "r.html").getroot()
    assert page.xpath("//svg/@aria-label") == ["Cactus plot", "Scatter plot", "Decision tree"]
    assert not page.xpath("//script | //img | //b | //link | //*[@src]")
    for name in names:
        assert name in result.stdout
        assert name in page.xpath("//svg[@class='tree']/text/text()")


def test_an_input_is_never_overwritten(folder):
    before = (folder / "cv.arff").read_text()
    assert run(train, folder, "-o", folder / "cv.arff").exit_code == 2
    assert (folder / "cv.arff").read_text() == before


def test_a_cutoff_can_only_be_lowered(folder):
    assert learning.read_runs(folder, 2).par10.max() == 20
    with pytest.raises(RunsError, match="stopped at 10 s"):
        learning.read_runs(folder, 20)
