"""A saved circuit is read back only if it is whole, sound and made from the problem."""

import hashlib
import random
from pathlib import Path

import numpy as np
import pytest
from counted_problems import clause, mixture
from small_problems import problem_of

from portfolio.solvers import Circuit, Domain, InputError, UsageError, compile_circuit, load
from portfolio.solvers.circuits.diagram import AND, LEAF, OR, Diagram
from portfolio.solvers.circuits.storage import DIGEST_BYTES, HEADER

HERE = Path(__file__).parent
PAIR = problem_of([[0, 1]] * 2, [clause(1, 2)])
LEAVES = [[0, 1], [1, 2], [2, 3], [3, 4], [2, 4]]


def test_a_file_of_version_1_is_read():
    circuit = Circuit.load(HERE / "stored/car-1.circuit", load(HERE / "stored/car-1.xml"))
    assert circuit.count() == 130


def test_a_changed_problem_is_noticed(tmp_path):
    compile_circuit(PAIR).save(tmp_path / "c")
    for other in (
        problem_of([[0, 1]] * 2, [clause(1, -2)]),
        problem_of([[0, 1]] * 2, [clause(1, 2), clause(-1, -2)]),
        problem_of([[0, 1], [0, 2]], [clause(1, 2)]),
    ):
        with pytest.raises(InputError, match="not made from this problem"):
            Circuit.load(tmp_path / "c", other)


def test_a_damaged_file_is_refused(tmp_path):
    compile_circuit(PAIR).save(path := tmp_path / "c")
    whole = path.read_bytes()
    for content, cause in (
        (b"", "no circuit file"),
        (b"p cnf 2 1\n" * 20, "no circuit file"),
        (whole[:-1], "cut short"),
        (whole + b"\n", "too long"),
        (whole[:18] + b"\2" + whole[19:], "version 2"),
        (whole[:-40] + b"\xff" + whole[-39:], "damaged"),
    ):
        path.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            Circuit.load(path, PAIR)


@pytest.mark.parametrize(
    ("inner", "cause"),
    [
        ([(AND, [1, 5])], "does not come before"),
        ([(AND, [0, 1])], "each variable once"),
        ([(OR, [0, 1])], "each variable once"),
        ([(OR, [0, 2])], "differ in their variables"),
        ([(AND, [1, 3, 4])], "twice"),
        ([(AND, [1, 4]), (OR, [5, 5, 5])], "twice"),
        ([(OR, []), (AND, [1, 4, 5])], "out of place"),
        ([(AND, [0, 2])], "violates"),
    ],
)
def test_an_unsound_diagram_is_refused(inner, cause, tmp_path):
    nodes = [(LEAF, runs) for runs in LEAVES] + inner
    starts = np.cumsum([0, *[len(items) for _, items in nodes]], dtype=np.int32)
    items = np.array([item for _, items in nodes for item in items], dtype=np.int32)
    diagram = Diagram(len(LEAVES), np.array([kind for kind, _ in nodes], dtype=np.uint8), starts, items)
    Circuit(PAIR, diagram, [0, 1]).save(tmp_path / "c")
    with pytest.raises(InputError, match=cause):
        Circuit.load(tmp_path / "c", PAIR)


def test_any_change_under_a_right_checksum_is_refused_or_harmless(tmp_path):
    problem, draw, refused = mixture(6), random.Random(0), 0
    compile_circuit(problem).save(path := tmp_path / "c")
    body = path.read_bytes()[:-DIGEST_BYTES]
    for _ in range(300):
        changed = bytearray(body)
        changed[draw.randrange(HEADER.size - 16, len(body))] = draw.choice([0, 1, 2, 5, 127, 255])
        path.write_bytes(changed + hashlib.sha256(changed).digest())
        try:
            circuit = Circuit.load(path, problem)
        except InputError:
            refused += 1
        else:
            assert sum(circuit.counts()) == len(problem.names) * circuit.count()
    assert refused > 150


def test_a_circuit_under_assumptions_is_not_saved(tmp_path):
    circuit = compile_circuit(PAIR, assumed={0: Domain.of([0])})
    assert circuit.count() == 1
    with pytest.raises(UsageError, match="under assumptions"):
        circuit.save(tmp_path / "c")
