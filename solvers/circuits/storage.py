"""A circuit's file: a header, the arrays in little-endian order, and a SHA-256 of all that."""

from __future__ import annotations

import dataclasses
import hashlib
import os
import struct
from collections.abc import Mapping

import numpy as np

from ..errors import InputError
from ..problem.constraint import Constraint, Intension, Table
from ..problem.problem import Problem
from .circuit import Circuit, offsets_of
from .diagram import Diagram
from .soundness import fault_of

MAGIC = b"portfolio circuit\n"
VERSION = 1
HEADER = struct.Struct("<18sH32s4I")
"""The magic, the version, the problem's fingerprint, and the numbers of variables, leaves, nodes and items."""
DIGEST_BYTES = 32
CHECKED_SAMPLES = 2


def _plain(part: object) -> object:
    """In a form whose text is the same in every run."""
    if isinstance(part, np.ndarray):
        return part.shape, hashlib.sha256(np.ascontiguousarray(part, dtype="<i8").tobytes()).hexdigest()
    if isinstance(part, np.generic):
        return part.item()
    if dataclasses.is_dataclass(part):
        return [type(part).__name__, *[_plain(getattr(part, field.name)) for field in dataclasses.fields(part)]]
    if isinstance(part, tuple | list):
        return [each if type(each) is int else _plain(each) for each in part]
    if isinstance(part, Mapping | set | frozenset):
        return sorted([repr(_plain(each)) for each in (part.items() if isinstance(part, Mapping) else part)])
    if isinstance(part, Constraint):
        return _plain({name: each for name, each in vars(part).items() if name not in ("name", "line")})
    return part


def fingerprint(problem: Problem) -> bytes:
    """Of what decides the solutions. The names, the objective and the places in a file are no part of it."""
    shared: dict[int, str] = {}

    def once(part: object) -> str:
        if id(part) not in shared:
            shared[id(part)] = hashlib.sha256(repr(_plain(part)).encode()).hexdigest()[:32]
        return shared[id(part)]

    lines = [repr([domain.intervals for domain in problem.domains]), repr(_plain(problem.symbols))]
    for constraint in problem.constraints:
        if isinstance(constraint, Table):
            lines.append(f"{constraint.scope} {constraint.supports} {once(constraint.cells)}")
        elif isinstance(constraint, Intension):
            lines.append(f"{_plain(constraint.arguments)} {once(constraint.template)}")
        else:
            lines.append(once(constraint))
    return hashlib.sha256("\n".join(lines).encode(errors="surrogatepass")).digest()


def write_circuit(circuit: Circuit, path: str | os.PathLike[str]) -> None:
    diagram = circuit.diagram
    sizes = len(circuit.variables), diagram.leaf_count, len(diagram.kinds), len(diagram.items)
    parts = [HEADER.pack(MAGIC, VERSION, fingerprint(circuit.problem), *sizes)]
    parts += [np.asarray(each, dtype="<i4").tobytes() for each in (circuit.variables, diagram.starts, diagram.items)]
    digest = hashlib.sha256()
    with open(path, "wb") as file:
        for part in [*parts, diagram.kinds.tobytes()]:
            digest.update(part)
            file.write(part)
        file.write(digest.digest())


def read_circuit(path: str | os.PathLike[str], problem: Problem) -> Circuit:
    def refusal(cause: str) -> InputError:
        return InputError(f"{os.fspath(path)}: {cause}; compile the problem again")

    with open(path, "rb") as file:
        header = file.read(HEADER.size)
        if len(header) < HEADER.size or not header.startswith(MAGIC):
            raise InputError(f"{os.fspath(path)}: this is no circuit file; `portfolio compile` makes one")
        _, version, origin, width, leaf_count, node_count, item_count = HEADER.unpack(header)
        if version != VERSION:
            raise refusal(f"the circuit has version {version}, but this release reads version {VERSION}")
        if origin != fingerprint(problem):
            raise refusal(f"the circuit was not made from {problem.source or 'this problem'} as it is now")
        integers = width + node_count + 1 + item_count
        if os.fstat(file.fileno()).st_size != HEADER.size + 4 * integers + node_count + DIGEST_BYTES:
            raise refusal("the file is cut short or too long")
        body, digest = file.read(4 * integers + node_count), hashlib.sha256(header)
        digest.update(body)
        if file.read() != digest.digest():
            raise refusal("the file is damaged")
    numbers = np.frombuffer(body, "<i4", integers).astype(np.int32, copy=False)
    variables, starts, items = np.split(numbers, [width, width + node_count + 1])
    diagram = Diagram(leaf_count, np.frombuffer(body, np.uint8, node_count, 4 * integers), starts, items)
    if fault := _fault(problem, diagram, variables.tolist()):
        raise refusal(f"the circuit is unsound: {fault}")
    circuit = Circuit(problem, diagram, variables.tolist())
    for codes in circuit.sample(None, CHECKED_SAMPLES) if width == len(problem.domains) else ():
        if broken := circuit.violated(codes):
            raise refusal(f"the circuit is unsound: one of its solutions violates {problem.locate(broken)}")
    return circuit


def _fault(problem: Problem, diagram: Diagram, variables: list[int]) -> str | None:
    count, offsets = len(problem.domains), offsets_of(problem)
    if variables != sorted(set(variables)) or not all(0 <= variable < count for variable in variables):
        return "it names variables that the problem does not have"
    if diagram.leaf_count > len(diagram.kinds) or max(len(diagram.kinds), len(diagram.items)) >= 2**31:
        return "its arrays do not fit together"
    return fault_of(diagram, offsets, np.repeat(np.arange(count, dtype=np.int32), np.diff(offsets)), variables)
