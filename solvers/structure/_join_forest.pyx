"""Maximum cardinality search on scopes (Tarjan and Yannakakis, 1984): the verdict of GYO reduction in one pass."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from ._arrays cimport Rows, address, kept, length, row_at, rows_of, spend


cdef struct Buckets:
    # The scopes not yet taken, in a doubly linked list for each number of variables reached. -1 ends a list.
    int32_t* first
    int32_t* before
    int32_t* after
    int32_t* reached  # By scope; -1 once it is taken.


cdef inline void insert(Buckets* buckets, int32_t scope) noexcept:
    cdef int32_t head = buckets.first[buckets.reached[scope]]
    buckets.before[scope], buckets.after[scope] = -1, head
    if head >= 0:
        buckets.before[head] = scope
    buckets.first[buckets.reached[scope]] = scope


cdef inline void remove(Buckets* buckets, int32_t scope) noexcept:
    cdef int32_t before = buckets.before[scope], after = buckets.after[scope]
    if before >= 0:
        buckets.after[before] = after
    else:
        buckets.first[buckets.reached[scope]] = after
    if after >= 0:
        buckets.before[after] = before


cdef inline bint holds(Rows* scopes, int32_t scope, int32_t variable) noexcept:
    cdef int32_t* variables = row_at(scopes, scope)
    cdef int32_t middle, low = 0, high = length(scopes, scope)
    while low < high:
        middle = low + (high - low) // 2
        if variables[middle] < variable:
            low = middle + 1
        else:
            high = middle
    return low < length(scopes, scope) and variables[low] == variable


def search(ascending_scopes, scopes_by_variable, meter):
    cdef Rows scopes = rows_of(ascending_scopes), holders = rows_of(scopes_by_variable)
    order, parents = np.empty(scopes.count, np.int32), np.empty(scopes.count, np.int32)
    cdef int32_t* taken = <int32_t*>address(order)
    cdef int32_t* parent = <int32_t*>address(parents)
    cdef list owner = []
    cdef int32_t* reached_at = kept(owner, np.full(holders.count, -1, np.int32))
    cdef Buckets buckets = Buckets(
        kept(owner, np.full(holders.count + 1, -1, np.int32)),
        kept(owner, np.empty(scopes.count, np.int32)),
        kept(owner, np.empty(scopes.count, np.int32)),
        kept(owner, np.zeros(scopes.count, np.int32)),
    )
    cdef int32_t turn, scope, variable, other, most = 0
    cdef int64_t work = 0
    for scope in range(scopes.count - 1, -1, -1):
        insert(&buckets, scope)
    for turn in range(scopes.count):
        while buckets.first[most] < 0:
            most -= 1
        scope = taken[turn] = buckets.first[most]
        remove(&buckets, scope)
        buckets.reached[scope] = parent[turn] = -1
        for variable in row_at(&scopes, scope)[:length(&scopes, scope)]:
            parent[turn] = max(parent[turn], reached_at[variable])
        for variable in row_at(&scopes, scope)[:length(&scopes, scope)]:
            spend(meter, &work, 1)
            if reached_at[variable] >= 0:
                if not holds(&scopes, taken[parent[turn]], variable):
                    return None
                continue
            reached_at[variable] = turn
            for other in row_at(&holders, variable)[:length(&holders, variable)]:
                if buckets.reached[other] >= 0:
                    remove(&buckets, other)
                    buckets.reached[other] += 1
                    insert(&buckets, other)
                    most = max(most, buckets.reached[other])
    return order, parents
