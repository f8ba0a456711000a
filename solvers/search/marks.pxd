from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.engine cimport Engine
from ..core.incidence cimport Incidence
from ..core.nogoods cimport Nogoods
from ..core.state cimport State, Table
from .bookmark cimport Bookmark

cdef extern from *:
    """
    /* Threads share their marks. The read first keeps a word that has nothing to lose out of their way. */
    static inline int portfolio_take_bit(uint64_t *bits, int64_t position) {
        uint64_t *word = bits + (position >> 6), bit = (uint64_t) 1 << (position & 63);
        return (__atomic_load_n(word, __ATOMIC_RELAXED) & bit)
            && (__atomic_fetch_and(word, ~bit, __ATOMIC_RELAXED) & bit);
    }
    /* A log has its length in front, and zeros where nothing is written yet. */
    static inline void portfolio_append(int64_t *log, int64_t entry) {
        __atomic_store_n(log + __atomic_add_fetch(log, 1, __ATOMIC_RELAXED), entry + 1, __ATOMIC_RELAXED);
    }
    static inline int64_t portfolio_entry_at(int64_t *log, int64_t position) {
        return __atomic_load_n(log + 1 + position, __ATOMIC_RELAXED) - 1;
    }
    """
    # Clear a bit. True for the one caller that found it set.
    bint take_bit "portfolio_take_bit"(word_t* bits, int64_t position) noexcept nogil
    void append_entry "portfolio_append"(int64_t* log, int64_t entry) noexcept nogil
    # -1 if it is not written yet.
    int64_t entry_at "portfolio_entry_at"(int64_t* log, int64_t position) noexcept nogil

cdef struct MarkedTable:
    Table* table
    word_t* unmarked
    int64_t unmarked_count  # Too high if other threads mark too, as `pending` is.
    bint by_masks  # Binary, so its live tuples are not kept valid, but its masks are small enough to do that job.


cdef class Marks:
    cdef Engine engine
    cdef MarkedTable* tables
    cdef int32_t table_count
    cdef Incidence incidence    # From variables to `tables`.
    cdef word_t** unmarked      # By variable.
    cdef word_t** unrefuted     # By variable: how threads pass on the values that they have refuted.
    cdef int64_t* deleted       # A log of place << 32 | row: how they pass on tuples. NULL without threads.
    cdef Marks shared           # The owner of the bit sets, if that is another engine's marks.
    cdef int32_t** pending      # By variable and value, the unmarked tuples that hold it; NULL outside all tables.
    cdef int32_t* solution      # The last one.
    cdef int32_t* row           # Scratch.
    cdef Bookmark enumerated    # Of a stopped AllSol: no solution that it rules out holds anything unmarked.
    cdef readonly Nogoods searched  # Where nothing unmarked is, by AllSol and any search for a first solution.
    cdef readonly int64_t solution_count

    # The domains hold a solution.
    cdef void mark_solution(self, State* state) noexcept nogil

    # Stop looking for a tuple, which is marked or about to be settled. False if that had been done already.
    cdef bint close(self, MarkedTable* marked, int32_t row) noexcept nogil

    # Up to `most` unmarked tuples that are live and valid, from a random place on. Returns how many.
    cdef int32_t find_unmarked(self, State* state, MarkedTable* marked, int32_t* rows, int32_t most) noexcept nogil

    # An unmarked value of the domain, or -1.
    cdef int32_t unmarked_value(self, State* state, int32_t variable) noexcept nogil
