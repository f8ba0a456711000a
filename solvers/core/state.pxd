"""The search state: one trail over domains and live tuples, a log of what changed, and the budget's fuel.

Variables, values and constraints are indexes into the network. Every reversible cell is 64 bits wide.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t

from .bits cimport word_t

cdef struct Variable:
    word_t* bits           # Reversible.
    int64_t size           # Reversible.
    int64_t first_word     # Reversible. No bit is set before this word...
    int64_t last_word      # ...or after this one. Both are tightened lazily.
    int32_t word_count
    int32_t capacity       # The initial size.
    const int64_t* values  # Ascending, by index; NULL when a value is just `offset + index`.
    int64_t offset

cdef struct Table:
    int32_t number         # The constraint's.
    int32_t arity
    int32_t count
    int32_t word_count
    const int32_t* scope
    const int32_t* tuples  # Row by row, in lexicographic order, without repeats.
    word_t* live           # Reversible. A live tuple may still hold a deleted value; a dead one is in no solution.
    int32_t* index         # A permutation of the words, the non-zero ones among its first `active`.
    int64_t active         # Reversible.
    int64_t deletions      # Reversible. Grows with each logged deletion.
    const word_t** masks   # By position, `word_count` words for each value: the tuples that hold it. May be NULL.

cdef struct Saved:
    word_t* cell
    word_t content

cdef struct Level:
    int64_t trail_size
    int64_t change_count

cdef struct State:
    Variable* variables
    Table** tables         # By constraint; NULL until `Engine.table` is asked for it.
    int32_t variable_count
    int32_t constraint_count

    Saved* trail
    int64_t trail_size
    int64_t trail_capacity
    Level* levels
    int64_t depth
    int64_t level_capacity

    # The log names subjects: a variable, or `variable_count + c` for deleted tuples of constraint c.
    int32_t* changes
    int64_t change_count
    int64_t change_capacity
    int64_t read_mark      # No reader has passed this point, so a subject logged after it needs no second entry.
    int64_t* logged_at

    int32_t culprit        # The constraint blamed for the last failure, or -1.
    double* weights        # By constraint; they outlast any one search.
    int64_t calls          # Revisions so far.
    uint64_t random

    bint stopped           # The budget is spent: unwind, claim nothing, and report no failure that is not real.
    int64_t fuel
    void* engine
    void (*consult_budget)(State*) noexcept nogil
    void (*grow)(State*, int64_t) noexcept nogil


cdef inline bint out_of_budget(State* state, int64_t work) noexcept nogil:
    """Charge `work`, in units of a few nanoseconds. Every long loop asks."""
    state.fuel -= work
    if state.fuel < 0:
        state.consult_budget(state)
    return state.stopped


cdef inline void reserve_trail(State* state, int64_t entries) noexcept nogil:
    if state.trail_size + entries > state.trail_capacity:
        state.grow(state, entries)


cdef inline void save(State* state, void* cell) noexcept nogil:
    """Remember a 64-bit cell, which must live as long as the engine, so that backtracking restores it."""
    reserve_trail(state, 1)
    cdef Saved* entry = state.trail + state.trail_size
    entry.cell = <word_t*>cell
    entry.content = (<word_t*>cell)[0]
    state.trail_size += 1


cdef inline void set_number(State* state, int64_t* cell, int64_t number) noexcept nogil:
    save(state, cell)
    cell[0] = number


cdef inline void set_word(State* state, word_t* cell, word_t word) noexcept nogil:
    save(state, cell)
    cell[0] = word


cdef inline void push_level(State* state) noexcept nogil:
    if state.depth == state.level_capacity:
        state.grow(state, 0)
    if state.depth == 0:
        state.trail_size = 0
    state.levels[state.depth].trail_size = state.trail_size
    state.levels[state.depth].change_count = state.change_count
    state.depth += 1


cdef inline void pop_level(State* state) noexcept nogil:
    state.depth -= 1
    cdef Level* level = state.levels + state.depth
    cdef Saved* entry = state.trail + state.trail_size
    cdef Saved* bottom = state.trail + level.trail_size
    while entry > bottom:
        entry -= 1
        entry.cell[0] = entry.content
    state.trail_size = level.trail_size
    state.change_count = level.change_count
    state.read_mark = level.change_count


cdef inline void merge_level(State* state) noexcept nogil:
    """Close the level but keep its changes, as part of the one below."""
    state.depth -= 1


cdef inline void log_change(State* state, int32_t subject) noexcept nogil:
    cdef int64_t position = state.logged_at[subject]
    if state.read_mark <= position < state.change_count and state.changes[position] == subject:
        return
    if state.change_count == state.change_capacity:
        state.grow(state, 0)
    state.logged_at[subject] = state.change_count
    state.changes[state.change_count] = subject
    state.change_count += 1


cdef inline int32_t next_change(State* state, int64_t* cursor) noexcept nogil:
    """The next subject in the log, or -1. The reader saves its cursor first."""
    if cursor[0] >= state.change_count:
        return -1
    cursor[0] += 1
    if cursor[0] > state.read_mark:
        state.read_mark = cursor[0]
    return state.changes[cursor[0] - 1]


cdef inline void skip_changes(State* state, int64_t* cursor) noexcept nogil:
    cursor[0] = state.change_count
    state.read_mark = state.change_count


cdef inline bint fail(State* state, int32_t constraint) noexcept nogil:
    state.culprit = constraint
    return False


cdef inline uint64_t random_below(State* state, uint64_t bound) noexcept nogil:
    """Seeded; for bounds below 2^32."""
    state.random = state.random * 6364136223846793005ULL + 1442695040888963407ULL
    return ((state.random >> 32) * bound) >> 32
