from libc.stdint cimport int32_t, int64_t

from .state cimport State, Table


cdef class Engine:
    cdef State state
    cdef readonly object network
    cdef readonly object budget
    cdef public object adviser
    cdef list held
    cdef object error        # What stopped the compiled code, until `check` raises it.
    cdef char* free_space
    cdef int64_t free_bytes

    # Zeroed memory that lives as long as the engine.
    cdef void* allocate(self, int64_t count, int64_t item_size) except NULL

    # The data of an array that the engine keeps alive from now on.
    cdef void* hold(self, object array) except? NULL

    # The engine's own copy of a sequence of integers.
    cdef int32_t* int32s(self, object numbers) except NULL
    cdef int64_t* int64s(self, object numbers) except NULL

    # The live table of a constraint that has a relation. Ask for masks only where `relation.masks_fit`.
    cdef Table* table(self, int32_t constraint) except NULL
    cdef Table* masked_table(self, int32_t constraint) except NULL

    # Stop the compiled code because of an exception, which `check` will raise.
    cdef void abort(self, object error) noexcept

    # Raise what stopped the compiled code, if anything did. Call it after each return from compiled code.
    cpdef check(self)
