import base64
import json
import math
import subprocess
import sys
import zlib
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from portfolio.models import Guest, Limit, Model, ModelError
from portfolio.models.schedule import Policy, turns
from portfolio.models.voters import odds

STORED = Path(__file__).parent / "stored" / "model-1.json"
RSTAR = "rstar(m=3, weak=true)"


def test_the_first_format_still_reads():
    model = Model.load(STORED)
    assert (model.task, model.single_best, model.first_seconds) == ("search", "ct", 0.5)
    assert model.feature_groups == ("cheap", "costly")
    assert [choice.algorithm for choice in model.rank({"kappa": 20})] == [RSTAR, "ct"]
    assert model.choose([{"kappa": 1}, {"kappa": math.inf}, {}]) == ["ct", RSTAR, "ct"]
    assert model.choose([]) == []
    assert f"kappa = 20 > 11.5\n  -> {RSTAR}" in str(model.explain({"kappa": 20}))
    assert json.dumps(model.explain({}).as_dict(), allow_nan=False)
    assert f"`{RSTAR}`" in model.card()


def test_the_second_format_adds_the_decay_of_turns():
    first, second = Model.load(STORED), Model.load(STORED.with_name("model-2.json"))
    assert (first.policy.decay, second.policy.decay) == (1, 0.5)
    assert second.rank({"kappa": 20}) == first.rank({"kappa": 20})


def test_the_third_format_adds_doubt():
    second, third = (Model.load(STORED.with_name(f"model-{version}.json")) for version in (2, 3))
    assert (second.policy.doubt, third.policy.doubt) == (0, 0.3)
    assert third.rank({"kappa": 20}) == second.rank({"kappa": 20})


def test_the_fourth_format_adds_guests_and_the_settings_that_were_built_in(tmp_path):
    third, fourth = (Model.load(STORED.with_name(f"model-{version}.json")) for version in (3, 4))
    assert (third.policy.guests, third.policy.growth, third.policy.reward) == (None, 1.5, 0)
    assert fourth.policy.guests == (Guest("btd", 0.25, 0.5, 1, (Limit("width", most=9),), "decomposition"),)
    assert (fourth.policy.growth, fourth.policy.reward) == (2, 0.5)
    assert fourth.rank({"kappa": 20}) == third.rank({"kappa": 20})
    fourth.save(tmp_path / "again.json")
    assert Model.load(tmp_path / "again.json").policy == fourth.policy


@pytest.mark.parametrize("damage", [{"share": -1}, {"algorithm": 3}, {"limits": [{"feature": "width"}]}, {"more": 1}])
def test_a_damaged_guest_is_refused(damage, tmp_path):
    document = json.loads(STORED.with_name("model-4.json").read_text())
    document["policy"]["guests"][0] |= damage
    (tmp_path / "model.json").write_text(json.dumps(document))
    with pytest.raises(ModelError, match="damaged"):
        Model.load(tmp_path / "model.json")


def test_a_close_vote_lengthens_a_rivals_turn():
    close = odds(["pairwise"], [np.array([[0.4, 0.6], [0.01, 0.99], [0.5, 0.5]])])
    _, (place, seconds) = islice(turns(Policy(rivals=1, share=0.1, doubt=0.9), np.ones(3), close, cutoff=100), 2)
    assert (place, seconds.tolist()) == (1, pytest.approx([0.6, 0.1, 0.9]))
    assert not odds(["direct"], [np.array([[-0.4, 0.4]])]).any()


def test_each_later_rival_gets_a_shorter_turn():
    schedule = turns(Policy(rivals=3, share=0.4, decay=0.5), np.array([1.0]), np.ones((1, 5)), cutoff=100)
    assert [(place, seconds[0]) for place, seconds in islice(schedule, 5)] == [
        (0, 1), (1, 0.4), (2, 0.2), (3, 0.1), (0, 1.5),
    ]  # fmt: skip


def test_features_are_computed_only_after_the_first_run():
    asked = []
    schedule = Model.load(STORED).schedule(lambda: asked.append(True) or {"kappa": 20})
    assert next(schedule) == ("ct", 0.5)
    assert not asked
    later = list(islice(schedule, 4))
    assert asked == [True]
    assert [algorithm for algorithm, _ in later] == [RSTAR, "ct", RSTAR, "ct"]
    assert later[1][1] < later[0][1] < later[2][1]


def test_an_algorithm_that_dropped_out_gets_no_turn():
    schedule = Model.load(STORED).schedule({"kappa": 20}, first_run=False, without=[RSTAR])
    assert list(islice(schedule, 2)) == [("ct", math.inf)] * 2


def test_choosing_imports_nothing_heavy():
    script = (
        "import sys; from portfolio.models import Model; Model.load(sys.argv[1]).explain({});"
        "print(*{'sklearn', 'scipy', 'pandas', 'yaml', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, STORED]).strip() == b""


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a model file"),
        (b"\x80\x04\x95", "not a model file"),
        (b'{"version": 1}', "not a model file"),
        (b"[" * 100_000, "not a model file"),
        (STORED.read_bytes()[:900], "cut short"),
        (STORED.read_bytes().replace(b'"version": 1', b'"version": 6'), "newer than 5; upgrade"),
    ],
    ids=range(6),
)
def test_other_files_are_named_for_what_they_are(tmp_path, content, message):
    (tmp_path / "m.json").write_bytes(content)
    with pytest.raises(ModelError, match=message):
        Model.load(tmp_path / "m.json")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("children", [[0, 2]]),
        ("children", [[1, -1]]),
        ("children", [[1, 3]]),
        ("feature", [2, -1, -1]),
        ("feature", [1, 1, -1]),
        ("sizes", [1, 2]),
        ("sizes", [4]),
        ("threshold", [math.nan]),
        ("values", [[0, 1]]),
    ],
)
def test_no_tree_can_loop_or_reach_outside(tmp_path, name, values):
    document = json.loads(STORED.read_text())
    packed = document["voters"][0]["trees"][name]
    array = np.array(values, dtype=packed["type"])
    packed.update(shape=array.shape, data=base64.b64encode(zlib.compress(array.tobytes())).decode())
    (tmp_path / "m.json").write_text(json.dumps(document))
    with pytest.raises(ModelError, match="damaged"):
        Model.load(tmp_path / "m.json")


def places(node):
    for key, child in list(node.items() if isinstance(node, dict) else enumerate(node)):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


def test_any_wrong_entry_is_refused_or_harmless(tmp_path):
    document = json.loads(STORED.read_text())
    refused = 0
    for parent, key in places(document):
        original = parent[key]
        for parent[key] in None, -1, 0, 10**400, math.nan, "x", [], {}:
            (tmp_path / "m.json").write_text(json.dumps(document))
            try:
                model = Model.load(tmp_path / "m.json")
            except ModelError:
                refused += 1
                continue
            assert all(seconds > 0 for _, seconds in islice(model.schedule({}), 5))
            assert model.card() and str(model.explain({}))
        parent[key] = original
    assert refused > 500


def test_an_unknown_shipped_model_is_refused():
    with pytest.raises(ModelError, match="no model named"):
        Model.shipped("../model")
