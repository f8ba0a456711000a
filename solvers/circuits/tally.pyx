"""What the search makes of its branches and components. Here it adds and multiplies their counts."""

cimport cython
from libc.stdint cimport uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..core.engine cimport Engine
from .naturals cimport Product, add, as_integer, begin_product, end_product, times, times_word, view
from .splitting cimport values_left
from .vectors cimport Words, make_room

cdef struct Partial:
    Words total
    Product product


cdef class Tally:
    def __init__(self, Engine engine, Clauses clauses):
        self.engine, self.state, self.clauses = engine, &engine.state, clauses

    cdef int open_sum(self) except -1 nogil:
        return 0

    cdef int open_product(self, const int32_t* settled, int32_t count) except -1 nogil:
        """Its first factors are these variables, each of which may take any value that it has left."""
        return 0

    cdef int multiply(self, Natural factor) except -1 nogil:
        """The factor is not zero."""
        return 0

    cdef int close_product(self, bint is_zero) except -1 nogil:
        return 0

    cdef int close_sum(self, Natural* value) except -1 nogil:
        """The value is valid until the next sum is opened."""
        return 0


@cython.final
cdef class Counts(Tally):
    cdef const uint8_t* counted
    cdef Partial* partials
    cdef int64_t depth, prepared, capacity
    cdef Words spare

    def __init__(self, Engine engine, Clauses clauses, counted):
        Tally.__init__(self, engine, clauses)
        self.counted = <uint8_t*>engine.hold(counted)

    def __dealloc__(self):
        cdef int64_t depth
        for depth in range(self.prepared):
            free(self.partials[depth].total.data)
            free(self.partials[depth].product.large.data)
        free(self.partials)
        free(self.spare.data)

    cdef int open_sum(self) except -1 nogil:
        if self.depth == self.prepared:
            make_room(&self.partials, &self.capacity, self.depth + 1, sizeof(Partial))
            memset(self.partials + self.depth, 0, sizeof(Partial))
            self.prepared += 1
        self.partials[self.depth].total.size = 0
        self.depth += 1
        return 0

    cdef int open_product(self, const int32_t* settled, int32_t count) except -1 nogil:
        cdef Product* product = &self.partials[self.depth - 1].product
        cdef int32_t variable
        begin_product(product)
        for variable in settled[:count]:
            if self.counted[variable]:
                times_word(product, values_left(self.state, self.clauses, variable))
        return 0

    cdef int multiply(self, Natural factor) except -1 nogil:
        cdef Product* product = &self.partials[self.depth - 1].product
        self.state.fuel -= factor.size * product.large.size
        return times(product, factor, &self.spare)

    cdef int close_product(self, bint is_zero) except -1 nogil:
        cdef Partial* partial = self.partials + self.depth - 1
        if not is_zero:
            end_product(&partial.product)
            add(&partial.total, view(&partial.product.large))
        return 0

    cdef int close_sum(self, Natural* value) except -1 nogil:
        self.depth -= 1
        value[0] = view(&self.partials[self.depth].total)
        return 0

    def total(self, int64_t depth):
        return as_integer(view(&self.partials[depth].total))

    def product(self, int64_t depth):
        return as_integer(view(&self.partials[depth].product.large)) * self.partials[depth].product.small
