"""The JSON form of a model. Reading trusts nothing in the file."""

from __future__ import annotations

import binascii
import json
import math
import zlib
from typing import TYPE_CHECKING, Any, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

from .errors import ModelError
from .explanation import LARGEST_READABLE
from .model import Model
from .schedule import Guest, Policy
from .trees import Trees
from .voters import Kind, Voter, layout

if TYPE_CHECKING:
    from pathlib import Path

FORMAT = "csp-portfolio model"
VERSION = 5
_LARGEST_ARRAY = 1 << 28  # bytes
_INTEGERS = ("|i1", "<i2", "<i4")
# Each array's types in the file, narrowest first, and its type in memory where that differs.
_ARRAYS: dict[str, tuple[tuple[str, ...], type | None]] = {
    "sizes": (_INTEGERS, np.intp),
    "feature": (_INTEGERS, None),
    "threshold": (("<f4",), np.float32),
    "missing_left": (("|i1",), np.bool_),
    "children": (_INTEGERS, None),
    "values": (("<f4",), np.float32),
}
# Each number of the policy: the version that brought it, and its range.
_SETTINGS = {
    "first_seconds": (1, 0, math.inf),
    "patience": (1, 1e-3, 1e3),
    "share": (1, 1e-3, 1e3),
    "decay": (2, 1e-3, 1),
    "doubt": (3, 0, 1),
    "growth": (4, 1.01, 1e3),
    "shortest": (4, 1e-9, 1),
    "longest": (4, 1e-9, 1),
    "step_seconds": (4, 1e-3, math.inf),
    "step_share": (4, 0, 1e3),
    "least_step_seconds": (4, 1e-3, math.inf),
    "most_seconds": (4, 0, math.inf),
    "reward": (4, 0, 0.99),
    "network_seconds": (5, 0, math.inf),
    "least_turn_seconds": (5, 0, 1e6),
}

T = TypeVar("T")


def _pack_model(model: Model) -> dict[str, Any]:
    return {
        "task": model.task,
        "learner": model.learner,
        "algorithms": model.algorithms,
        "cutoff": model.cutoff,
        "typical_seconds": model.typical_seconds,
        "feature_groups": model.feature_groups,
        "feature_names": model.feature_names,
        "opening_groups": model.outline.opening_groups,
        "policy": model.policy.as_dict(),
        "provenance": dict(model.provenance),
        "scores": {name: score for name, score in model.scores.items() if math.isfinite(score)},
        "importance": dict(model.importance),
        "mimic": model.mimic and _pack_trees(model.mimic),
        "timer": model.timer and _pack_trees(model.timer),
        "voters": [{"kind": voter.kind, "trees": _pack_trees(voter.trees)} for voter in model.voters],
        "opening": model.opening and _pack_model(model.opening),
    }


def write_model(model: Model, path: Path) -> None:
    from .files import replace_file

    document = {"format": FORMAT, "version": VERSION, **_pack_model(model)}
    # An entry a line, so that `head` shows what the model is.
    lines = ",\n".join(f'"{key}": {json.dumps(value, default=str)}' for key, value in document.items())
    try:
        replace_file(path, f"{{\n{lines}\n}}\n")
    except OSError as error:
        raise ModelError(f"{path}: cannot write the model: {error.strerror}") from None


def _pack_trees(trees: Trees) -> dict[str, Any]:
    packed = {}
    for name, (kinds, _) in _ARRAYS.items():
        array = getattr(trees, name)
        kind = next(kind for kind in kinds if np.array_equal(array.astype(kind), array))
        data = binascii.b2a_base64(zlib.compress(array.astype(kind).tobytes(), 9), newline=False).decode()
        packed[name] = {"type": kind, "shape": array.shape, "data": data}
    return packed


def read_model(path: str) -> Model:
    try:
        with open(path, "rb") as stream:
            content = stream.read()
    except OSError as error:
        raise ModelError(f"{path}: cannot read the model: {error.strerror}") from None
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        if FORMAT.encode() in content[:200]:
            raise ModelError(f"{path}: the model file is damaged or cut short: it is not valid JSON") from None
        document = None
    del content
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ModelError(f"{path}: not a model file; those are the JSON files that `portfolio train` writes")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ModelError(f"{path}: the model has format {version}, newer than {VERSION}; upgrade csp-portfolio")
    try:
        _require(version in range(1, VERSION + 1), "version")
        return _unpack_model(document, document["version"])
    except KeyError as error:
        raise ModelError(f"{path}: the model file is damaged: {error} is missing") from None
    except (ValueError, TypeError, OverflowError, zlib.error) as error:
        raise ModelError(f"{path}: the model file is damaged: {error}") from None


def _require(condition: bool, key: str) -> None:
    if not condition:
        raise ValueError(f"'{key}' has an impossible value")


def _entry(document: Any, key: str, kind: type[T]) -> T:
    value: T = document[key]
    _require(isinstance(value, kind), key)
    return value


def _names(document: Any, key: str) -> tuple[str, ...]:
    names = _entry(document, key, list)
    _require(all(isinstance(name, str) for name in names) and len(set(names)) == len(names), key)
    return tuple(names)


def _number(value: Any, key: str, lowest: float = -math.inf, highest: float = math.inf) -> float:
    _require(isinstance(value, int | float) and math.isfinite(value) and lowest <= value <= highest, key)
    return float(value)


def _unpack_model(document: dict[str, Any], version: int) -> Model:
    algorithms, feature_names = _names(document, "algorithms"), _names(document, "feature_names")
    count = len(algorithms)
    typical = tuple(_number(value, "typical_seconds", 0) for value in _entry(document, "typical_seconds", list))
    _require(len(typical) == count >= (2 if document["voters"] else 1), "algorithms")

    def trees(packed: Any, kind: Kind) -> Trees:
        unpacked = Trees(**{name: _unpack_array(packed[name], name) for name in _ARRAYS})
        forests, outputs = layout(kind, count)
        unpacked.check(len(feature_names), outputs)
        _require(len(unpacked.sizes) % forests == 0, "sizes")
        return unpacked

    voters = []
    for voter in _entry(document, "voters", list):
        _require(voter["kind"] in get_args(Kind), "kind")
        voters.append(Voter(voter["kind"], trees(voter["trees"], voter["kind"])))
    timer, mimic = (None if document[key] is None else trees(document[key], "direct") for key in ("timer", "mimic"))
    if voters:
        _require(mimic is not None or [voter.kind for voter in voters] == ["direct"], "mimic")
        shown = mimic or voters[0].trees
        _require(len(shown.sizes) == 1 and shown.sizes[0] <= LARGEST_READABLE, "mimic")
        _require(np.count_nonzero(shown.feature < 0) == len(shown.threshold) + 1, "mimic")
    else:
        _require(mimic is None, "mimic")
    opening = None
    if version >= 5 and document["opening"] is not None:
        _require(_entry(document, "opening", dict)["opening"] is None, "opening")
        opening = _unpack_model(document["opening"], version)
        _require(opening.algorithms == algorithms and bool(opening.feature_groups), "opening")
    return Model(
        opening=opening,
        task=_entry(document, "task", str),
        learner=_entry(document, "learner", str),
        algorithms=algorithms,
        cutoff=_number(document["cutoff"], "cutoff", 1e-9),
        typical_seconds=typical,
        feature_groups=_names(document, "feature_groups"),
        feature_names=feature_names,
        policy=_unpack_policy(_entry(document, "policy", dict), version, count),
        voters=tuple(voters),
        timer=timer,
        mimic=mimic,
        provenance=_entry(document, "provenance", dict),
        scores={name: _number(value, name) for name, value in _entry(document, "scores", dict).items()},
        importance={name: _number(value, name) for name, value in _entry(document, "importance", dict).items()},
    )


def _unpack_policy(entries: dict[str, Any], version: int, algorithms: int) -> Policy:
    """A setting that is newer than the file has the value that was built in until then."""
    read: dict[str, Any] = {
        name: _number(entries[name], name, lowest, highest)
        for name, (since, lowest, highest) in _SETTINGS.items()
        if version >= since
    }
    if version >= 4 and entries["guests"] is not None:
        read["guests"] = tuple(map(_unpack_guest, _entry(entries, "guests", list)))
    return Policy(rivals=int(_number(entries["rivals"], "rivals", 0, algorithms)), **read)


def _unpack_guest(entries: Any) -> Guest:
    for key, lowest in ("share", 0), ("first_seconds", 1e-3), ("after_seconds", 0):
        _number(entries[key], key, lowest)
    for key in "algorithm", "group":
        _entry(entries, key, str)
    for limit in _entry(entries, "limits", list):
        _entry(limit, "feature", str)
        for key in "above", "most":
            _number(0 if limit[key] is None else limit[key], key)
    return Guest.of(entries)


def _unpack_array(packed: Any, name: str) -> NDArray[Any]:
    kinds, in_memory = _ARRAYS[name]
    shape = _entry(packed, "shape", list)
    _require(packed["type"] in kinds and len(shape) in (1, 2), name)
    _require(all(isinstance(length, int) and length >= 0 for length in shape), name)
    size = math.prod(shape) * np.dtype(packed["type"]).itemsize
    _require(size <= _LARGEST_ARRAY, name)
    inflater = zlib.decompressobj()
    content = inflater.decompress(binascii.a2b_base64(_entry(packed, "data", str)), size + 1)
    # Only a stream that was read to its end has had its checksum verified.
    _require(inflater.eof and len(content) == size, name)
    return np.frombuffer(content, dtype=packed["type"]).reshape(shape).astype(in_memory or packed["type"], copy=False)
