"""A parser for the plain XML that nearly every instance is written in: ASCII elements, attributes, text and comments.

Its tree only points into the text, so it is several times smaller and faster than lxml's. It judges nothing: whatever
it does not know to be well formed, it leaves to lxml.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeLatin1
from libc.stdint cimport INT32_MAX, int32_t
from libc.string cimport memchr, memcmp, strncmp

import re

cdef enum:
    MOST_ATTRIBUTES = 16
    MOST_DEPTH = 200
    BYTES_BETWEEN_POLLS = 1 << 20

cdef enum:  # What a byte may be part of.
    TEXT = 1
    NAME = 2
    NAME_START = 4
    BLANK = 8

ctypedef const unsigned char* Cursor

cdef struct Span:
    int32_t start
    int32_t end

cdef struct Node:  # Numbered in document order, so a first child follows its parent.
    Span name  # The attributes follow it.
    Span text
    Span tail
    int32_t line
    int32_t parent
    int32_t children
    int32_t after  # The first node that is not inside this one.

cdef struct Attribute:
    Cursor name
    Cursor value
    Py_ssize_t name_length
    Py_ssize_t value_length

cdef unsigned char[256] KINDS
for code in range(128):
    letter = chr(code)
    KINDS[code] = (
        TEXT * (code >= 32 and letter not in "<>&" or letter in "\t\r")
        + NAME * (letter.isalnum() or letter in "_-.")
        + NAME_START * (letter.isalpha() or letter == "_")
        + BLANK * (letter in " \t\r\n")
    )


cdef inline Cursor skip(Cursor at, unsigned char kind) noexcept:
    while KINDS[at[0]] & kind:
        at += 1
    return at


cdef inline str decoded(Cursor at, Py_ssize_t length):
    return PyUnicode_DecodeLatin1(<const char*>at, length, NULL)


cdef inline Cursor read_attribute(Cursor at, Attribute* attribute) noexcept:
    """Return its end, or NULL if no plain attribute starts with a blank here."""
    attribute.name = skip(at, BLANK)
    if attribute.name == at or not KINDS[attribute.name[0]] & NAME_START:
        return NULL
    at = skip(attribute.name, NAME)
    attribute.name_length = at - attribute.name
    at = skip(at, BLANK)
    if at[0] != c"=":
        return NULL
    at = skip(at + 1, BLANK)
    cdef unsigned char quote = at[0]
    if quote != c'"' and quote != c"'":
        return NULL
    at = attribute.value = at + 1
    while at[0] != quote:
        if not (KINDS[at[0]] & (TEXT | BLANK) or at[0] == c">"):
            return NULL
        at += 1
    attribute.value_length = at - attribute.value
    return at + 1


cdef str value_of(Attribute* attribute):
    cdef str value = decoded(attribute.value, attribute.value_length)
    cdef Py_ssize_t place
    for place in range(attribute.value_length):
        if attribute.value[place] < 32:
            return re.sub("\r\n|[\t\r\n]", " ", value)
    return value


cdef inline bint is_named(Attribute* attribute, const void* name, Py_ssize_t length) noexcept:
    return attribute.name_length == length and not memcmp(attribute.name, name, length)


@cython.final
cdef class Document:
    cdef bytes source
    cdef Cursor first  # The text ends in a zero byte, which stops every loop.
    cdef Cursor counted  # `line` is that of this byte.
    cdef Cursor next_poll
    cdef object poll
    cdef Node* nodes
    cdef int32_t count, capacity, line

    def __dealloc__(self):
        PyMem_Free(self.nodes)

    cdef Element element(self, int32_t number):
        cdef Element element = Element.__new__(Element)
        element.document, element.number, element.node = self, number, self.nodes + number
        return element

    cdef str content(self, Span span):
        cdef Cursor at = self.first + span.start
        cdef Py_ssize_t length = span.end - span.start
        cdef str text = decoded(at, length)
        if memchr(at, c"\r", length):
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if memchr(at, c"<", length):
            text = re.sub("(?s)<!--.*?-->", "", text)
        return text or None

    cdef int32_t line_at(self, Cursor at) noexcept:
        cdef Cursor each = self.counted
        cdef int32_t line = self.line
        while each < at:
            line += each[0] == c"\n"
            each += 1
        self.counted, self.line = at, line
        return line

    cdef Cursor read_text(self, Cursor at) except? NULL:
        """Pass text and comments. Return the first byte that is part of neither."""
        cdef Cursor stop
        while True:
            stop = self.next_poll
            while at < stop and KINDS[at[0]] & (TEXT | BLANK):
                at += 1
            if at >= stop:
                self.poll()
                self.next_poll = at + BYTES_BETWEEN_POLLS
            elif at[0] == c">" and at > self.first and (at - 1)[0] != c"]":
                at += 1
            elif at[0] == c"<" and at[1] == c"!" and not strncmp(<const char*>at, "<!--", 4):
                stop = at + 4
                while 32 <= stop[0] < 128 and not (stop[0] == stop[1] == c"-") or KINDS[stop[0]] & BLANK:
                    stop += 1
                if strncmp(<const char*>stop, "-->", 3):
                    return at
                at = stop + 3
            else:
                return at

    cdef Cursor read_attributes(self, Cursor at) noexcept:
        """Return the first byte past them and their blanks, or NULL."""
        cdef Attribute[MOST_ATTRIBUTES] seen
        cdef Cursor end
        cdef int count, earlier
        for count in range(MOST_ATTRIBUTES):
            end = read_attribute(at, seen + count)
            if end == NULL:
                return skip(at, BLANK)
            if is_named(seen + count, <const char*>"xmlns", 5):
                return NULL
            for earlier in range(count):
                if is_named(seen + earlier, seen[count].name, seen[count].name_length):
                    return NULL
            at = end
        return NULL

    cdef Node* add(self, int32_t parent) except NULL:
        cdef void* grown
        if self.count == self.capacity:
            grown = PyMem_Realloc(self.nodes, (2 * <size_t>self.capacity + 64) * sizeof(Node))
            if grown == NULL:
                raise MemoryError
            self.nodes, self.capacity = <Node*>grown, 2 * self.capacity + 64
        self.nodes[self.count] = Node(Span(0, 0), Span(0, 0), Span(0, 0), 0, parent, 0, self.count + 1)
        if parent >= 0:
            self.nodes[parent].children += 1
        self.count += 1
        return self.nodes + self.count - 1

    cdef bint read(self, Cursor at) except -1:
        cdef int32_t inside = -1, depth = 0, length
        cdef Cursor end = self.read_text(at)
        cdef Node* node
        cdef Span* following
        if (self.content(Span(at - self.first, end - self.first)) or "").strip():
            return False
        at = end
        while at[0] == c"<" and depth < MOST_DEPTH:
            if at[1] == c"/" and depth:
                node = self.nodes + inside
                length = node.name.end - node.name.start
                if strncmp(<const char*>at + 2, <const char*>self.first + node.name.start, length):
                    return False
                at = skip(at + 2 + length, BLANK)
                node.after, following = self.count, &node.tail
                inside, depth = node.parent, depth - 1
            elif KINDS[at[1]] & NAME_START:
                node = self.add(inside)
                end = skip(at + 1, NAME)
                node.name = Span(at + 1 - self.first, end - self.first)
                at = self.read_attributes(end)
                if at == NULL:
                    return False
                node.line = self.line_at(at)
                if at[0] == c"/":
                    at, following = at + 1, &node.tail
                else:
                    inside, depth, following = self.count - 1, depth + 1, &node.text
            else:
                return False
            if at[0] != c">":
                return False
            end = self.read_text(at + 1)
            following[0] = Span(at + 1 - self.first, end - self.first)
            at = end
            if not depth:
                rest, following[0] = self.content(following[0]), Span(0, 0)
                return at - self.first == len(self.source) and not (rest or "").strip()
        return False


@cython.final
@cython.no_gc
cdef class Element:
    """As much of lxml's interface as the readers use."""

    cdef Document document
    cdef Node* node
    cdef int32_t number

    @property
    def tag(self):
        return decoded(self.document.first + self.node.name.start, self.node.name.end - self.node.name.start)

    @property
    def text(self):
        return self.document.content(self.node.text)

    @property
    def tail(self):
        return self.document.content(self.node.tail)

    @property
    def sourceline(self):
        return self.node.line

    def get(self, str name, default=None):
        cdef Attribute attribute
        cdef Py_ssize_t length
        cdef const char* wanted = PyUnicode_AsUTF8AndSize(name, &length)
        cdef Cursor at = read_attribute(self.document.first + self.node.name.end, &attribute)
        while at != NULL:
            if is_named(&attribute, wanted, length):
                return value_of(&attribute)
            at = read_attribute(at, &attribute)
        return default

    def items(self):
        cdef Attribute attribute
        cdef list found = []
        cdef Cursor at = read_attribute(self.document.first + self.node.name.end, &attribute)
        while at != NULL:
            found.append((decoded(attribute.name, attribute.name_length), value_of(&attribute)))
            at = read_attribute(at, &attribute)
        return found

    def getparent(self):
        return None if self.node.parent < 0 else self.document.element(self.node.parent)

    def iterdescendants(self):
        return iter([self.document.element(number) for number in range(self.number + 1, self.node.after)])

    def __len__(self):
        return self.node.children

    def __iter__(self):
        cdef list found = []
        cdef int32_t child = self.number + 1
        while child < self.node.after:
            found.append(self.document.element(child))
            child = self.document.nodes[child].after
        return iter(found)


def parse_plain(bytes text, Py_ssize_t start, poll):
    """The root of the document that follows `start`, or None if it is not plain and well formed."""
    if len(text) >= INT32_MAX:
        return None
    cdef Document document = Document()
    document.source, document.poll, document.line = text, poll, 1
    document.first = document.counted = document.next_poll = <Cursor><const char*>text
    return document.element(0) if document.read(document.first + start) else None
