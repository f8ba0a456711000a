"""A program written against the release keeps working. Anything may be added; nothing in the record may go."""

import functools
import importlib
import json
from pathlib import Path

import pytest
import surface

from portfolio.settings import Options

HERE = Path(__file__).parent
RELEASE = json.loads((HERE / "surface.json").read_text())
RETIRED = {line for line in (HERE / "retired.txt").read_text().splitlines() if not line.startswith("#")}


def look_up(key):
    module, _, path = key.partition(":")
    return functools.reduce(getattr, path.split("."), importlib.import_module(module))


def exists(key):
    try:
        look_up(key)
    except (ImportError, AttributeError):
        return False
    return True


def accepts_the_same_calls(old, new):
    def split(text):
        words = text.split()
        end = next((place for place, word in enumerate(words) if word.startswith("*")), len(words))
        return words[:end], [word for word in words[end:] if word != "*"]

    (old_ordered, old_named), (new_ordered, new_named) = split(old), split(new)
    old_words, new_words = {*old_ordered, *old_named}, {*new_ordered, *new_named}
    in_place = [word.rstrip("=") for word in new_ordered[: len(old_ordered)]]
    return (
        in_place == [word.rstrip("=") for word in old_ordered]
        and all({word, f"{word}="} & new_words for word in old_words)
        and all(word.endswith("=") or word.startswith("*") for word in new_words - old_words)
    )


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("a b=", "a= b= c= * d=", True),
        ("a * b=", "a b= **rest", True),
        ("a b=", "a b", False),
        ("a b=", "a * b=", False),
        ("a b", "b a", False),
        ("a", "a * b", False),
        ("a **rest", "a", False),
    ],
)
def test_the_comparison_of_signatures(old, new, same):
    assert accepts_the_same_calls(old, new) == same


def test_every_class_and_function_is_importable_where_it_was():
    keys = {f"{module}:{name}" for module, names in RELEASE["definitions"].items() for name in names.split()}
    assert {key for key in keys if not exists(key)} == RETIRED


def test_what_the_fronts_export_takes_the_same_calls():
    assert [key for key in RELEASE["signatures"] if not exists(key)] == []
    known = {key: old for key, old in RELEASE["signatures"].items() if old is not None}
    now = {key: surface.parameters(look_up(key)) for key in known}
    assert {key: new for key, new in now.items() if new is None or not accepts_the_same_calls(known[key], new)} == {}
    assert set(RELEASE["keywords"]) <= set(Options.__annotations__)


def test_algorithms_keep_their_options_in_order():
    now = surface.algorithms()
    assert {name: now[name][: len(options)] for name, options in RELEASE["algorithms"].items()} == RELEASE["algorithms"]


@pytest.mark.parametrize(("section", "measure"), [("flags", surface.flags), ("routes", surface.routes)])
def test_flags_and_routes_are_still_there(section, measure):
    now = measure()
    assert [(place, each) for place, old in RELEASE[section].items() for each in set(old) - set(now[place])] == []


@pytest.mark.parametrize("command", RELEASE["json"])
def test_json_keys_are_still_there(command):
    assert set(RELEASE["json"][command]) - set(surface.json_keys(command)) == set()
