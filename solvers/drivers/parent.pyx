"""The base of the propagators that decide when others run."""

from ..core.engine cimport Engine


cdef class Parent(Propagator):
    def __init__(self, Engine engine, children):
        self.children = tuple(children)
        Propagator.__init__(self, engine, self.children[0].covers)
        self.parts = <void**>engine.allocate(len(self.children), sizeof(void*))
        for child in self.children:
            self.parts[self.part_count] = <void*><Propagator?>child
            self.part_count += 1

    def learned(self):
        return [relation for child in self.children for relation in child.learned()]
