from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.state cimport State, Table

cdef enum Outcome:
    FINISHED    # Every live tuple is marked.
    REFUTED     # A table is empty.
    UNFINISHED  # Out of steps or budget. The marks and deletions so far stand.

cdef struct Chunk:
    word_t bits
    int64_t word

cdef struct Rows:
    # A set of tuples, as the non-zero words of its bit set.
    Chunk* chunks
    int32_t length
    int32_t size

cdef struct Occurrence:
    Member* member
    Link* link
    Occurrence* next  # The variable's next occurrence in the loaded combination.
    int32_t position

cdef struct Link:
    # A variable, as the equality that it imposes on the tables of the loaded combination.
    Occurrence* first
    int32_t count
    bint open         # Shared, and neither fixed in the engine nor bound by a chosen tuple.
    Link* leader      # For union-find.

cdef struct Member:
    # A table, as a variable of the dual problem.
    Table* table
    Occurrence* occurrences  # By position.
    word_t* marks            # The tuples seen in a solution of the loaded combination.
    Rows rows                # Those that agree with the choices made.
    int32_t degree           # Equalities still open. At 0, each of `rows` fits whatever else is chosen.
    bint has_private         # Tuples may differ on a variable that no other table reads.
    double weight            # One more than the times that forward checking has emptied it.

cdef struct Undo:
    Member* member
    Rows rows
    int32_t degree

cdef struct Frame:
    Member* member
    Rows candidates   # Not yet tried. Words may be zero.
    Rows tried        # The tuple, or block of tuples, being tried.
    Chunk* top
    Undo* undo
    Link** bound

cdef struct Store:
    # Solutions of one combination. Each is the place of the member whose search found it, then a row for each member.
    int32_t* entries
    int64_t count
    int64_t capacity


cdef class DualSearch:
    cdef Member* members
    cdef Member** loaded
    cdef int32_t loaded_count
    cdef int32_t block_depth      # The levels above this one branch on blocks.
    cdef bint keeps_all           # Stored solutions outlast the search that replaces them.
    cdef Store* store             # The loaded combination's, or NULL.
    cdef int64_t store_bytes      # Room left for stored solutions.
    cdef bint pauses              # A stop leaves the search as it is, for the next call to go on with.
    cdef Frame* paused            # Where, or NULL.
    cdef int32_t settled          # How many loaded members PerTuple has done.
    cdef Frame* frames
    cdef Chunk* bottom
    cdef Chunk* floor             # The end of the loaded rows.
    cdef Chunk* top
    cdef Undo* undo
    cdef Link** bound
    cdef int32_t unmarked_hint
    cdef int64_t steps
    cdef readonly int64_t nodes

    # Link the members at these places. False if their open equalities form no cycle, in which case GAC is enough.
    # A NULL state counts no variable as fixed.
    cdef bint link(self, State* state, const int32_t* places, int32_t count) noexcept nogil

    # Ready the linked members, whose live tuples are all valid, and return how many tuples they have. Only the first
    # `revised` members are to be filtered.
    cdef int64_t load(self, int32_t revised, Store* store) noexcept nogil

    # Delete the tuples in no solution, within that many steps. Either may go on from where the other left off.
    cdef Outcome per_tuple(self, State* state, int64_t steps) noexcept nogil
    cdef Outcome all_solutions(self, State* state, int64_t steps) noexcept nogil

    cdef Outcome explore(self, State* state, Member* root, bint exhaustive, int64_t last_step) noexcept nogil
    cdef inline void open_frame(self, Frame* frame, Member* member) noexcept nogil
    cdef inline void return_to(self, Frame* frame) noexcept nogil
    cdef inline void remember(self, Member* member) noexcept nogil
    cdef inline void narrow(self, Member* member, int32_t position, int32_t value) noexcept nogil
    cdef inline void take(self, Frame* frame, int32_t row, bint as_block) noexcept nogil
    cdef inline bint forward_check(self, Member* member, int32_t row) noexcept nogil
    cdef inline Member* choose(self) noexcept nogil
    cdef inline bint could_mark(self) noexcept nogil
    cdef void accept(self, Member* root) noexcept nogil
    cdef void recall(self) noexcept nogil
    cdef int32_t* new_entry(self) noexcept nogil
