"""Compiled access to the nodes of an expression, which are named tuples."""

from cpython.tuple cimport PyTuple_GET_ITEM

cdef extern from "Python.h":
    int Py_EnterRecursiveCall(const char* where) except -1
    void Py_LeaveRecursiveCall()


cdef inline object number_of(object variable):
    return <object>PyTuple_GET_ITEM(variable, 0)


cdef inline str operator_of(object call):
    return <object>PyTuple_GET_ITEM(call, 0)


cdef inline tuple operands_of(object call):
    return tuple(<object>PyTuple_GET_ITEM(call, 1))
