"""What a stopped search has ruled out, kept while the level that it worked in is closed."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from ..core.domains cimport remove_bits


@cython.final
cdef class Bookmark:
    def __init__(self, Backtracking search not None):
        cdef State* state = &search.engine.state
        cdef int64_t variable, words = 0
        for variable in range(state.variable_count):
            words += state.variables[variable].word_count
        self.search = search
        self.domains = <word_t*>search.engine.allocate(words, sizeof(word_t))

    cdef void keep(self, State* state) noexcept nogil:
        cdef word_t* words = self.domains
        cdef int32_t variable
        for variable in range(state.variable_count):
            memcpy(words, state.variables[variable].bits, state.variables[variable].word_count * sizeof(word_t))
            words += state.variables[variable].word_count
        self.kept = True

    cdef bint impose(self, State* state) noexcept nogil:
        cdef word_t* words = self.domains
        cdef int32_t variable, word
        if not self.kept:
            return True
        self.search.nogoods.cursor = -1
        for variable in range(state.variable_count):
            for word in range(state.variables[variable].word_count):
                if not remove_bits(state, variable, word, ~words[word]):
                    return False
            words += state.variables[variable].word_count
        state.fuel -= words - self.domains
        return True

    def place(self):
        self.keep(&self.search.engine.state)

    def resume(self):
        return self.impose(&self.search.engine.state)

    def drop(self):
        self.kept = False
