from ..core.bits cimport word_t
from ..core.state cimport State
from .backtracking cimport Backtracking


cdef class Bookmark:
    cdef readonly Backtracking search
    cdef word_t* domains  # All variables' words, in a row.
    cdef bint kept

    # The search has stopped, and is at its base.
    cdef void keep(self, State* state) noexcept nogil

    # Remove the values that it had ruled out, and have its nogoods checked afresh. False if nothing is left.
    cdef bint impose(self, State* state) noexcept nogil
