"""The base of the filters whose lists may name a variable twice."""

from ..core.engine cimport Engine


cdef class ListFilter(Filter):
    """It treats each occurrence as a variable of its own, which is sound, and runs again after its own deletions."""

    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number)
        variables = engine.network.constraints[number].variables
        self.variables = engine.int32s(variables)
        self.count = len(variables)
        self.idempotent = False
