"""The registry's factories for the path algorithms: choose the graph, check that there is room, and build."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..core.engine import Engine
from ..core.filters import FilterQueue
from ..core.propagator import Fixpoint, Propagator
from ..core.room import MOST_WITNESSED_VALUES, require_room
from ..errors import UnsupportedError
from ..gac.default import table_filter
from ..structure import Graph, dual_graph, minimal_dual
from .delta_ppc import DeltaPpc
from .dpc import Dpc
from .dual import DualMatrices
from .edge_ppc import EdgePpc
from .layout import Layout, chordal
from .matrices import Matrices
from .pc2 import Pc2
from .pc8 import Pc8
from .pc2001 import Pc2001
from .primal import PrimalMatrices
from .probing import Scdc1, Sdc2
from .sigma_ppc import SigmaPpc, SupportedSigmaPpc

QUEUE_ITEM_BYTES = 9
TRIANGLE_BYTES = 33
DUAL_EDGES = 20_000_000


class _BinaryPart:
    """The tabulated binary constraints, and the variables that they hold."""

    def __init__(self, name: str, engine: Engine, constraints: Sequence[int]) -> None:
        network = engine.network
        self.name = name
        self.engine = engine
        self.constraints = network.tables([number for number in constraints if len(network.scopes[number]) == 2])
        self.variables = sorted({variable for number in self.constraints for variable in network.scopes[number]})
        self.sizes = [network.domains[variable].size for variable in self.variables]

    def graph(self) -> Graph:
        node = {variable: place for place, variable in enumerate(self.variables)}
        scopes = self.engine.network.scopes
        return Graph.of_edges(len(node), [[node[each] for each in scopes[number]] for number in self.constraints])

    def complete(self) -> Layout:
        return Layout(self.variables, self.sizes)

    def chordal(self, order: str = "min-fill") -> Layout:
        return chordal(self.variables, self.sizes, self.graph(), order, self.engine.budget)

    def matrices(self, layout: Layout, extra_bytes: int = 0, items: int = 0) -> Matrices:
        # A stated relation is spelled out at a byte a pair, and once more on its way into bits.
        stated = sum(2 * relation.space for relation in set(map(self.engine.network.relation, self.constraints)))
        advice = "try sigma-ppc, scdc1 or sac" if layout.graph is None else "try sac, which adds no relation"
        size = layout.matrix_bytes + stated + extra_bytes
        require_room(self.name, self.engine.budget, size, max(items, layout.arc_count), advice)
        return PrimalMatrices(self.engine, layout, self.constraints)

    def triangle_matrices(self, extra_bytes: int = 0, layout: Layout | None = None) -> Matrices:
        layout = layout or self.chordal()
        return self.matrices(layout, TRIANGLE_BYTES * layout.triangle_count + extra_bytes, layout.triangle_count)

    def witness_bytes(self, count: int) -> int:
        if max(self.sizes, default=0) > MOST_WITNESSED_VALUES:
            raise UnsupportedError(
                f"{self.name} stores supports for domains of up to {MOST_WITNESSED_VALUES:,} values, "
                f"but one has {max(self.sizes):,}; try an algorithm that stores none"
            )
        return 2 * count


def pc2(engine: Engine, constraints: Sequence[int], ac: bool, maintain: bool) -> Propagator:
    part = _BinaryPart("pc2", engine, constraints)
    layout = part.complete()
    items = layout.arc_count // 2 * len(layout.members)
    return Pc2(part.matrices(layout, QUEUE_ITEM_BYTES * items, items), ac, maintain)


def _by_rows(
    name: str, engine: Engine, constraints: Sequence[int], ac: bool, maintain: bool, flag: bool, ordering: bool
) -> Propagator:
    part = _BinaryPart(name, engine, constraints)
    layout = part.complete()
    extra = QUEUE_ITEM_BYTES * layout.row_count * (1 + ordering) + flag * layout.matrix_bytes
    if name == "pc2001":
        extra += part.witness_bytes(layout.pair_count * len(layout.members))
    matrices = part.matrices(layout, extra, layout.row_count)
    return (Pc2001 if name == "pc2001" else Pc8)(matrices, ac, maintain, flag, ordering)


pc8 = partial(_by_rows, "pc8")
pc2001 = partial(_by_rows, "pc2001")


def dpc(engine: Engine, constraints: Sequence[int], ac: bool, maintain: bool, order: str) -> Propagator:
    part = _BinaryPart("dpc", engine, constraints)
    return Dpc(part.matrices(part.chordal(order)), ac, maintain)


def bsh_ppc(engine: Engine, constraints: Sequence[int], ac: bool, maintain: bool) -> Propagator:
    return EdgePpc(_BinaryPart("bsh-ppc", engine, constraints).triangle_matrices(), ac, maintain, ())


def ppc_ap(engine: Engine, constraints: Sequence[int], ac: bool, maintain: bool) -> Propagator:
    matrices = _BinaryPart("ppc-ap", engine, constraints).triangle_matrices()
    return EdgePpc(matrices, ac, maintain, matrices.layout.points(engine.budget))


def delta_ppc(engine: Engine, constraints: Sequence[int], ac: bool, maintain: bool) -> Propagator:
    matrices = _BinaryPart("delta-ppc", engine, constraints).triangle_matrices()
    return DeltaPpc(matrices, ac, maintain, matrices.layout.points(engine.budget))


def sigma_ppc(engine: Engine, constraints: Sequence[int], ac: bool, maintain: bool, supports: str) -> Propagator:
    part = _BinaryPart("sigma-ppc", engine, constraints)
    layout = part.chordal()
    points = layout.points(engine.budget)
    if supports == "none":
        return SigmaPpc(part.triangle_matrices(0, layout), ac, maintain, points)
    matrices = part.triangle_matrices(part.witness_bytes(layout.triangle_pair_count), layout)
    return SupportedSigmaPpc(matrices, ac, maintain, points, supports == "shared")


def scdc1(engine: Engine, constraints: Sequence[int], maintain: bool) -> Propagator:
    part = _BinaryPart("scdc1", engine, constraints)
    return Scdc1(part.matrices(Layout(part.variables, part.sizes, part.graph())), maintain)


def sdc2(engine: Engine, constraints: Sequence[int], maintain: bool) -> Propagator:
    part = _BinaryPart("sdc2", engine, constraints)
    return Sdc2(part.matrices(part.complete()), maintain)


def h3c(engine: Engine, constraints: Sequence[int], dual: str, maintain: bool) -> Propagator:
    network, budget = engine.network, engine.budget
    tables = network.tables(constraints)
    scopes = [network.scopes[number] for number in tables]
    sizes = [network.relation(number).count for number in tables]
    advice = "try h3c(dual=minimal) or pw-ct" if dual == "full" else "try pw-ct"

    def require(layout: Layout, triangles: int) -> None:
        size = layout.matrix_bytes + TRIANGLE_BYTES * triangles
        require_room("h3c", budget, size, max(triangles, layout.arc_count), advice)

    if dual == "full":
        graph = dual_graph(scopes, max_edges=DUAL_EDGES, budget=budget)
    else:
        graph = minimal_dual(scopes, budget=budget)
    require(Layout(tables, sizes, graph), 0)  # Where even this is too much, triangulating would only waste time.
    layout = chordal(tables, sizes, graph, "min-fill", budget)
    require(layout, layout.triangle_count)
    sweeps = SigmaPpc(DualMatrices(engine, layout), True, maintain, layout.points(budget))
    return Fixpoint(engine, [FilterQueue(engine, [table_filter(engine, number) for number in tables]), sweeps])
