from libc.stdint cimport int32_t, int64_t

from ...core.state cimport State
from ..assumptions cimport Assumptions
from ..history cimport History
from ..search cimport LearningSearch, Outcome
from .witness cimport Witness


cdef class Completion:
    cdef LearningSearch search
    cdef Assumptions assumptions
    cdef History history
    cdef Witness witness
    cdef int32_t read  # The removals before this one have not taken a value from the witness.
    cdef readonly int64_t refutations

    # Propagate all assumptions. SOLVED says only that this has not failed.
    cdef Outcome establish(self, State* state) noexcept nogil

    # Make the witness a solution under the assumptions, of which it meets the first `met`, and accept it.
    cdef Outcome find(self, State* state, int32_t met) noexcept nogil

    # With nothing assumed: find a solution that gives the variables these values. If they are CONTRADICTED, they stay
    # assumed until they are retracted.
    cdef Outcome reach(
        self, State* state, const int32_t* variables, const int32_t* values, int32_t count
    ) noexcept nogil

    # Keep only the first so many assumptions, and their levels. Everything must have been propagated.
    cdef void retract(self, State* state, int32_t count) noexcept nogil

    cdef Outcome find_nearby(self, State* state, int32_t met) noexcept nogil
    cdef Outcome find_anywhere(self, State* state) noexcept nogil
    cdef bint decide(self, State* state, bint steering) noexcept nogil
    cdef int32_t displaced(self) noexcept nogil
    cdef int32_t unfixed_suspect(self) noexcept nogil


cdef class Task:
    cdef Completion completion

    # The assumptions are established. It goes on where a stop has left it.
    cdef Outcome work(self, State* state) noexcept nogil
