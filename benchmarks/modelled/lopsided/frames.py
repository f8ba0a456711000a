"""Load-bearing frames, told from their gauges."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import observe
from ..sampling import even_sample


def truss_forces(draft: Draft, random: Generator, joints: int, members: float = 6, error: float = 0.45) -> None:
    """Tell tension from compression in a plane truss, given each force's size and each joint's rough load. Planted."""
    ends = even_sample(random, np.column_stack(np.triu_indices(joints, 1)), round(members * joints))
    along = np.diff(random.random((joints, 2))[ends], axis=1)[:, 0]
    forces = along / np.linalg.norm(along, axis=1, keepdims=True) * random.uniform(1, 2, (len(ends), 1))
    stretched, hidden = draft.variables(2, len(ends)), random.integers(2, size=len(ends))
    for joint in range(joints):
        meeting, side = np.nonzero(ends == joint)
        pulls = forces[meeting] * (1 - 2 * side)[:, None]
        observe(draft, lambda values, own=pulls: values @ own, stretched[meeting], hidden[meeting], error)
