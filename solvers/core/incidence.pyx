"""From a changed variable or table to the parts of a propagator that must hear of it."""

from itertools import chain

import numpy as np


cdef int index_incidence(Incidence* incidence, Engine engine, list listened) except -1:
    subject_count = engine.state.variable_count + engine.state.constraint_count
    flat = np.fromiter(chain.from_iterable(listened), dtype=np.int32)
    owners = np.repeat(np.arange(len(listened), dtype=np.int32), [len(each) for each in listened])
    order = np.argsort(flat, kind="stable")
    flat = flat[order]
    starts = np.flatnonzero(np.diff(flat, prepend=-1, append=subject_count))
    subjects = flat[starts[:len(starts) - 1]]
    incidence.slot_count = len(subjects)
    incidence.subjects = <int32_t*>engine.hold(subjects)
    incidence.starts = <int64_t*>engine.hold(starts.astype(np.int64))
    incidence.items = <int32_t*>engine.hold(owners[order])
    incidence.slots = NULL
    if subject_count <= 1024 + 16 * len(flat):
        slots = np.full(subject_count, -1, dtype=np.int32)
        slots[subjects] = np.arange(len(subjects))
        incidence.slots = <int32_t*>engine.hold(slots)
    return 0
