from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.engine cimport Engine
from ..core.incidence cimport Incidence
from ..core.state cimport State, Table

cdef struct MarkedTable:
    Table* table
    word_t* unmarked
    int64_t unmarked_count
    bint by_masks  # Binary, so its live tuples are not kept valid, but its masks are small enough to do that job.


cdef class Marks:
    cdef Engine engine
    cdef MarkedTable* tables
    cdef int32_t table_count
    cdef Incidence incidence    # From variables to `tables`.
    cdef word_t** unmarked      # By variable.
    cdef int32_t** pending      # By variable and value, the unmarked tuples that hold it; NULL outside all tables.
    cdef int32_t* solution      # The last one.
    cdef int32_t* row           # Scratch.
    cdef readonly int64_t solution_count

    # The domains hold a solution.
    cdef void mark_solution(self, State* state) noexcept nogil

    # Stop looking for a tuple, which is marked or refuted.
    cdef void close(self, MarkedTable* marked, int32_t row) noexcept nogil

    # Up to `most` unmarked tuples that are live and valid, from a random place on. Returns how many.
    cdef int32_t find_unmarked(self, State* state, MarkedTable* marked, int32_t* rows, int32_t most) noexcept nogil

    # An unmarked value of the domain, or -1.
    cdef int32_t unmarked_value(self, State* state, int32_t variable) noexcept nogil
