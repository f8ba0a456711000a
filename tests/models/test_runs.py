import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from made_up_runs import made_up_runs

from portfolio.models import Runs, RunsError, family_folds

STORED = Path(__file__).parent / "stored" / "runs-1"


def assert_same(left, right):
    for name, value in vars(left).items():
        np.testing.assert_equal(getattr(right, name), value, err_msg=name)


def test_the_first_format_still_reads():
    runs = Runs.load(STORED)
    assert runs.algorithms == ("ct", "rstar(m=3, weak=true)")
    assert runs.par10[[0, 11]].tolist() == [[1, 100], [100, 2]]
    assert runs.with_required(["costly"]) == ("cheap", "costly")
    assert (runs.task, runs.provenance, runs.families[5]) == ("search", {"source": "made up"}, "family 1")


def test_awkward_text_survives_saving(tmp_path):
    names = ["007", 'it\'s, "so"', "back\\slash\\", "?", "% no comment", " padded ", "two\nlines", "größe", "{x}", ""]
    runs = made_up_runs(
        10,
        feature_names=["no", "1e3", "a b", "Size", "size"],
        steps={"null": ["no", "1e3"], "on": ["a b", "Size", "size"]},
        families=names[::-1],
        folds=range(1, 11),
        provenance={"limits": {"memory": 2, "strict": True}},
    ).replace(instances=names)
    runs.features[0, :3] = np.nan, np.inf, 1e-300
    runs.save(tmp_path)
    assert_same(runs, Runs.load(tmp_path))
    assert yaml.safe_load((tmp_path / "description.txt").read_text())["algorithm_cutoff_time"] == 10


@pytest.mark.parametrize("moves", [0, 3])
def test_a_killed_save_leaves_whole_runs_and_other_files(tmp_path, monkeypatch, moves):
    made_up_runs(12).save(tmp_path)
    (tmp_path / "journal").write_text("mine")
    new = made_up_runs(20, folds=[1, 2] * 10)
    replace, allowed = Path.replace, iter(range(moves))

    def dying(path, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", dying)
        new.save(tmp_path)
    assert_same(new, Runs.load(tmp_path))
    made_up_runs(13).save(tmp_path)
    assert len(Runs.load(tmp_path)) == 13
    assert (tmp_path / "journal").read_text() == "mine"


def test_a_foreign_scenario_is_joined_by_name_and_judged_by_status(tmp_path):
    head = "@relation r\r\n% note\n@attribute instance_id string\n@ATTRIBUTE repetition NUMERIC\n"
    files = {
        "description.txt": "performance_measures: [PAR10, quality]\nperformance_type: [runtime, solution_quality]\n"
        "algorithm_cutoff_time: '100'\nfeatures_cutoff_time: '?'\nfeature_steps:\n  base:\n    provides: size\n",
        "algorithm_runs.arff": f"{head}@attribute algorithm string\n@attribute PAR10 numeric\n"
        "@attribute runstatus{ok , timeout,crash}\n@data\n01,1,a,0,ok\n1,1,b,3,crash\n01,1,b,1000,timeout\n"
        "1,1,a,9,ok\n1,2,a,?,timeout\n1,3,a,5,ok\n",
        "feature_values.arff": f"{head}@attribute size numeric\n@data\n1,1,4\n1,2,6\n01,1,?\n",
        "feature_costs.arff": f"{head}@attribute base numeric\n@data\n1,1,?\n01,1,2\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    runs = Runs.load(tmp_path)
    assert runs.instances == ("01", "1")
    assert runs.par10.tolist() == [[0, 1000], [9, 1000]]
    np.testing.assert_equal(runs.features, [[np.nan], [5]])
    np.testing.assert_equal(runs.costs, [[2], [np.nan]])


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("description.txt", "version: 1", "version: 3", "upgrade"),
        ("description.txt", "- runtime", "- solution_quality", "no attribute 'solution_quality'"),
        ("description.txt", "maximize:\n- false", "maximize:\n- true", "maximises 'runtime'"),
        ("description.txt", "time: 10.0", "time: '?'", "algorithm_cutoff_time"),
        ("description.txt", "feature_steps:\n", "feature_steps: [\n", "YAML"),
        ("description.txt", "performance_type", "kind", "performance_type"),
        ("algorithm_runs.arff", "i3,1,ct,1,ok\n", "", "no run of 'ct' on 'i3'"),
        ("algorithm_runs.arff", "i3,1,ct,1,", "i3,1,ct,soon,", r"arff:\d+: runtime is 'soon'"),
        ("algorithm_runs.arff", "i3,1,ct,1,", "i3,1,ct,?,", "ct solved i3"),
        ("feature_values.arff", "i3,1,1,3", "i3,1,1", "expected 4 values, found 3"),
        ("cv.arff", "i3,", "i33,", "no row for instance 'i3'"),
    ],
)
def test_a_broken_scenario_is_refused_with_the_cause(tmp_path, name, old, new, message):
    folder = shutil.copytree(STORED, tmp_path / "runs")
    (folder / name).write_text((folder / name).read_text().replace(old, new))
    with pytest.raises(RunsError, match=message):
        Runs.load(folder)


def test_folds_keep_families_together_and_are_even():
    families = [f"f{n}" for n in range(30) for _ in range(1 + n % 7)]
    folds = family_folds(families, 5)
    assert len(set(zip(families, folds, strict=True))) == 30
    assert np.ptp(np.bincount(folds)[1:]) <= 1


def test_complementary_prefers_a_specialist_to_a_near_copy():
    runs = made_up_runs(3, 4, runtimes=[[1, 1.1, 10, 10], [1, 1.1, 10, 10], [10, 10, 5, 10]])
    assert runs.complementary(2) == runs.complementary(4) == ("ct", "pw-ct(dual=full)")


def test_subsets_by_name_number_and_mask():
    runs = made_up_runs(4)
    for rows in ["instance 1", "instance 3"], [1, 3], [False, True, False, True]:
        part = runs.subset(instances=rows, algorithms=["pw-ct(dual=full)", "ct"])
        assert part.runtimes.tolist() == runs.runtimes[[1, 3]][:, [2, 0]].tolist()
        assert part.families == ("family 1", "family 3")
    with pytest.raises(RunsError, match="did you mean 'ct'"):
        runs.subset(algorithms=["cts"])


FEATURES = "name,family,size,density\ncafé,a,1200,0.5\nb,b,,1.25\n"
RUNTIMES = 'name,ct,"rstar(m=3, weak=true)"\nb,1.5,timeout\ncafé,12,0.125\n'


def from_texts(folder, features, runtimes=RUNTIMES, encoding="utf-8"):
    (folder / "f.csv").write_bytes(features.encode(encoding))
    (folder / "r.csv").write_bytes(runtimes.encode(encoding))
    return Runs.from_csv(folder / "f.csv", folder / "r.csv", 10)


@pytest.mark.parametrize(
    ("features", "encoding"),
    [
        *((FEATURES, encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        ("sep=;\r\nname;family;size;density\r\ncafé;a;1.200;0,5\r\nb;b;#N/A;1,25\r\n;;;\r\n", "utf-8"),
        ("My features,,,\n\n" + FEATURES.replace("1200", '"1,200"'), "utf-8"),
        (FEATURES.replace(",", " \t "), "utf-8"),
        ("size,family,Instance,density\n1200,a,café,0.5\n,b,b,1.25\n", "utf-8"),
        (FEATURES.replace("\n", ",,\n"), "utf-8"),
        (",name,family,size,density\n0,café,a,1.2E+03,.5\n1,b,b,NA,1.25\n", "utf-8"),
    ],
)
def test_sheets_read_however_they_were_saved(tmp_path, features, encoding):
    runs = from_texts(tmp_path, features, encoding=encoding)
    assert (runs.instances, runs.families, runs.feature_names) == (("b", "café"), ("b", "a"), ("size", "density"))
    assert runs.algorithms == ("ct", "rstar(m=3, weak=true)")
    assert runs.par10.tolist() == [[1.5, 100], [100, 0.125]]
    np.testing.assert_equal(runs.features, [[np.nan, 1.25], [1200, 0.5]])


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ("name;size\ncafé;1,200\nb;7\n", r"f.csv:2: '1,200' could be a fraction or thousands"),
        (FEATURES.replace("1200", "big"), "f.csv:2: size is 'big'"),
        (FEATURES.replace("1200", '"1,2"'), "does not fit the decimal mark"),
        (FEATURES + "b,b,1,1\n", "already in line 3"),
        (FEATURES + "c,b,1,1\n", "instance 'c' has no row in"),
        (FEATURES.replace("0.5", "0,5"), "f.csv:2: column 5 has a value, but no name"),
        (FEATURES.replace(",1.25", ""), "f.csv:3: expected 4 cells, found 3"),
        (FEATURES.replace("density", "size"), "two columns are named 'size'"),
        (FEATURES + "Total,,1200,1.75\n", "f.csv:4: 'Total' looks like a summary"),
        ("", "expected a header"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_doubtful_sheet_is_refused_with_the_place(tmp_path, features, message):
    with pytest.raises(RunsError, match=message):
        from_texts(tmp_path, features)


def test_a_family_typed_in_two_cases_is_one_family(tmp_path):
    assert from_texts(tmp_path, FEATURES.replace(",a,", ",B,")).families == ("b", "b")


@pytest.mark.parametrize(
    "runtimes",
    [
        'name,ct,sac,Remarks\nb,1.5,timeout,"rerun, twice"\ncafé,12,0.125,\n',
        "name,ct,sac,notes\nb,1.5,timeout,error\ncafé,12,0.125\n",
        "name,ct,Comment:,sac\nb,1.5,,timeout\ncafé,12,,0.125\n",
        "my notes,instance,ct,sac\nslow,b,1.5,timeout\n,café,12,0.125\n",
        "name;ct;sac;Bemerkung\nb;1,5;timeout;2.5\ncafé;12;0,125;neu\n",
    ],
)
def test_a_column_of_remarks_is_left_out(tmp_path, runtimes):
    runs = from_texts(tmp_path, "name,size,comments,note\ncafé,1,7,new\nb,2,0,\n", runtimes)
    assert (runs.algorithms, runs.feature_names) == (("ct", "sac"), ("size", "comments"))
    assert runs.par10.tolist() == [[1.5, 100], [100, 0.125]]


def test_a_column_of_text_under_another_name_is_refused_with_the_remedy(tmp_path):
    with pytest.raises(RunsError, match=r"r.csv:2: host is 'x'.*head it 'remarks'"):
        from_texts(tmp_path, FEATURES, "name,ct,host\nb,1,x\ncafé,2,y\n")
