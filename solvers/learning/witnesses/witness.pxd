from libc.stdint cimport int32_t, int64_t, uint8_t

from ...core.bits cimport word_t
from ...core.state cimport State
from ..history cimport History, Literal

cdef struct Change:
    int32_t variable
    int32_t old

cdef struct Occurrence:
    word_t blocker_mask  # Another literal of the clause. While that is true, the clause need not be read.
    int32_t blocker_cell
    int32_t clause

cdef struct Role:
    void* rule
    int32_t position


cdef class Witness


cdef class Rule:
    cdef readonly tuple variables
    cdef const int32_t* scope
    cdef int32_t arity
    cdef int32_t cursor  # The position at which the last scan of the scope ended.
    cdef bint suspect

    # A variable has another value. A new rule takes them all to have their first.
    cdef void moved(self, Witness witness, int32_t position, int32_t old, int32_t new) noexcept nogil

    # False also where it cannot tell.
    cdef bint holds(self, Witness witness) noexcept nogil

    # Change at least one variable that is not locked, within its domain. False if no change would help.
    cdef bint mend(self, Witness witness) noexcept nogil

    # It holds. Of one variable's `values`, keep only such as it would also hold with.
    cdef void keep_allowed(self, Witness witness, int32_t position, word_t* values) noexcept nogil


cdef class Witness:
    cdef History history
    cdef State* state
    cdef bint known                # The values are a solution, but for the changes.
    cdef int32_t* values           # By variable.
    cdef word_t* words             # By cell: the same as bits.
    cdef word_t* unseen            # By cell: the values that no solution has had.
    cdef uint8_t* locked           # By variable: it is among the changes.
    cdef Change* changes           # Since the last solution. A variable is changed at most once.
    cdef int32_t change_count
    cdef int32_t inspected         # What the changes before this one may have broken is in `broken` or `suspects`.
    cdef int32_t accepted          # Until the next change: how many of `changes` led to the last solution.
    cdef readonly int64_t solutions

    cdef Literal* literals         # The stated clauses, laid out as in `Clauses`.
    cdef int64_t* first_occurrence  # Two lists for each cell, as with the watches.
    cdef Occurrence* occurrences
    cdef int32_t* broken
    cdef int64_t broken_count
    cdef int32_t chosen_variable
    cdef int32_t chosen_value

    cdef tuple rules
    cdef int64_t* first_role       # By variable, and one past the last.
    cdef Role* roles
    cdef void** suspects
    cdef int32_t suspect_count
    cdef word_t* allowed           # Scratch, by cell.
    cdef word_t* own               # Scratch, by cell.

    # Lock a variable that is not locked yet, at this value.
    cdef void change(self, int32_t variable, int32_t value) noexcept nogil

    # Change more variables until all constraints hold. It never backtracks, so False proves nothing.
    cdef bint mend(self) noexcept nogil

    # The changes have made a solution, or else are taken back.
    cdef void accept(self) noexcept nogil
    cdef void undo(self) noexcept nogil

    # Without changes: see all values that the variable could take while the others stay. Returns how many were unseen.
    cdef int64_t spread(self, int32_t variable) noexcept nogil

    # Without changes: give a Boolean no value, if all constraints hold whatever the blank variables take. Nothing else
    # may be done until they are restored.
    cdef bint blank(self, int32_t variable) noexcept nogil
    cdef void restore(self, int32_t variable) noexcept nogil

    # Look for what the next change that is not yet `inspected` has broken.
    cdef void inspect(self) noexcept nogil
    cdef bint satisfies(self, int32_t clause) noexcept nogil

    # Set the chosen variable and value so as to satisfy a broken clause. Returns how many literals would do.
    cdef int32_t choose(self, int32_t clause) noexcept nogil

    # A value of the domain: an unseen one if it is steering, or else the present one, or else the lowest.
    cdef int32_t preferred(self, int32_t variable, bint steering) noexcept nogil
    cdef void clear_suspect(self) noexcept nogil

    cdef int index_clauses(self, int64_t literal_count) except -1
    cdef int index_rules(self) except -1
    cdef inline void put(self, int32_t variable, int32_t value) noexcept nogil
    cdef inline (int64_t, int64_t) occurrences_of(self, int32_t variable, int32_t value) noexcept nogil
    cdef inline const Literal* true_literal(self, int32_t clause, int32_t ignored) noexcept nogil
    cdef inline bint is_kept(self, Occurrence* occurrence) noexcept nogil
    cdef bint mend_forced(self, int64_t start) noexcept nogil
    cdef void release(self) noexcept nogil
