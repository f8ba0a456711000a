cdef inline bint is_digit(char letter) noexcept:
    return c"0" <= letter <= c"9"


cdef inline bint is_letter(char letter) noexcept:
    return c"a" <= letter <= c"z" or c"A" <= letter <= c"Z" or letter == c"_"


cdef class Tokens:
    cdef bytes text       # It ends with a zero byte, which no token holds.
    cdef object reading
    cdef const char* at   # The next token.
    cdef const char* end
    cdef long line

    cdef void skip(self, Py_ssize_t length) noexcept
    cdef Py_ssize_t word_length(self) noexcept

    # Pass the token if it comes next.
    cdef bint takes(self, const char* token) noexcept
    cdef expect(self, const char* token)

    # The error to raise.
    cdef unexpected(self, str wanted)
    cdef str word(self, str wanted)
    cdef number(self)
    cdef rare_number(self, const char* start)

    # Only annotations have strings, and none that we read, so it returns an empty one.
    cdef string(self)
