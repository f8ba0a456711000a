"""The connected components of what is left of a problem, each with its signature and its next variable.

A component's variables and constraints are stretches of two arrays, which a split rearranges in place. So the stack
takes linear room, and a split reads only what still bound the parent.
"""

cimport cython
from libc.stdint cimport int8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ..core.domains cimport size_of
from .clauses cimport HEADER, length_of, literals_of
from .residuals cimport Residual, domain_signature
from .signatures cimport add_member, random_signature, sealed
from .vectors cimport make_room, zeroed

cdef double PREFERRED = 1e30


@cython.final
cdef class Splitter:
    def __init__(self, Clauses clauses, Residuals residuals, variables, counted, priorities, double activity_weight):
        cdef int64_t clause = 0, count = 0, place, total = clauses.variable_count
        cdef uint64_t random = 0x5851F42D4C957F2DULL
        self.owner = []
        self.engine, self.clauses, self.residuals = residuals.engine, clauses, residuals
        self.state = &self.engine.state
        self.counted, self.priorities = <uint8_t*>self.engine.hold(counted), <double*>self.engine.hold(priorities)
        self.activity_weight = activity_weight
        self.literal_keys = <Signature*>zeroed(self.owner, 2 * total, sizeof(Signature))
        for place in range(2 * total):
            self.literal_keys[place] = random_signature(&random)
        self.slots = <Slot*>zeroed(self.owner, total, sizeof(Slot))
        self.variables = self.engine.int32s(variables)
        self.open_variables = <int32_t*>zeroed(self.owner, total, sizeof(int32_t))
        self.spare_variables = <int32_t*>zeroed(self.owner, total, sizeof(int32_t))
        self.items = <Item*>zeroed(self.owner, clauses.stated_end // (HEADER + 2) + residuals.count, sizeof(Item))
        while clause < clauses.stated_end:
            if length_of(clauses, clause) == 2:
                self.items[count] = Item(literals_of(clauses, clause)[0], literals_of(clauses, clause)[1])
            else:
                self.items[count] = Item(LONG, clause)
            clause += HEADER + length_of(clauses, clause)
            count += 1
        for place in range(residuals.count):
            self.items[count] = Item(OTHER, place)
            count += 1
        self.spare_items = <Item*>zeroed(self.owner, count, sizeof(Item))
        self.holders = <int32_t*>zeroed(self.owner, count, sizeof(int32_t))
        make_room(&self.components, &self.capacity, 1, sizeof(Component))
        self.components[0] = Component(Signature(0, 0), 0, len(variables), 0, count, -1, True, 0)
        self.size = 1

    def __dealloc__(self):
        free(self.components)

    cdef int split(self, int64_t parent) except -1 nogil:
        """Push the components that the parent has come apart into, the largest last."""
        cdef Component whole = self.components[parent]
        cdef int32_t* variables = self.variables + whole.first_variable
        cdef int64_t first = self.size
        cdef int32_t place, variable
        cdef Item item
        for variable in variables[:whole.variable_count]:
            self.slots[variable] = Slot(variable, -1, 0, Signature(0, 0))
        for place in range(whole.item_count):
            item = self.items[whole.first_item + place]
            if item.first >= 0:
                self.holders[place] = self.link_pair(item)
            elif item.first == LONG:
                self.holders[place] = self.link_clause(item.second)
            else:
                self.holders[place] = self.link_constraint(item.second)
        for variable in variables[:whole.variable_count]:
            if self.slots[variable].degree:
                self.enrol(variable, whole.choice)
        self.arrange(whole, first)
        self.state.fuel -= 20 + 3 * (whole.variable_count + whole.item_count)
        return 0

    cdef inline int32_t leader_of(self, int32_t variable) noexcept nogil:
        cdef Slot* slots = self.slots
        while slots[variable].leader != variable:
            slots[variable].leader = slots[slots[variable].leader].leader
            variable = slots[variable].leader
        return variable

    cdef inline int32_t link_pair(self, Item item) noexcept nogil:
        """It needs no signature: it binds just if both its variables are open."""
        if self.clauses.truth[item.first] | self.clauses.truth[item.second]:
            return -1
        cdef int32_t one = self.leader_of(item.first >> 1), other = self.leader_of(item.second >> 1)
        self.slots[item.first >> 1].degree += 1
        self.slots[item.second >> 1].degree += 1
        self.slots[max(one, other)].leader = min(one, other)
        return one

    cdef inline int32_t link_clause(self, int32_t clause) noexcept nogil:
        cdef const int8_t* truth = self.clauses.truth
        cdef Signature total = Signature(0, 0)
        cdef int32_t literal, count = 0
        for literal in literals_of(self.clauses, clause)[:length_of(self.clauses, clause)]:
            if truth[literal] > 0:
                return -1
            if not truth[literal]:
                self.open_variables[count] = literal >> 1
                count += 1
                add_member(&total, self.literal_keys[literal])
        self.state.fuel -= count
        return self.join(count, 1, sealed(total, 0))

    cdef inline int32_t link_constraint(self, int32_t number) noexcept nogil:
        cdef void* residual = self.residuals.items[number]
        cdef Signature signature
        cdef int32_t variable, count = 0
        for variable in (<Residual>residual).scope[:(<Residual>residual).arity]:
            if size_of(self.state, variable) > 1:
                self.open_variables[count] = variable
                count += 1
        self.state.fuel -= 4 * (<Residual>residual).arity
        if not count or not (<Residual>residual).binds(self.state, count, &signature):
            return -1
        return self.join(count, self.state.weights[number], signature)

    cdef inline int32_t join(self, int32_t count, double weight, Signature signature) noexcept nogil:
        cdef int32_t variable, other, leader = self.leader_of(self.open_variables[0])
        for variable in self.open_variables[:count]:
            self.slots[variable].degree += weight
            other = self.leader_of(variable)
            self.slots[max(leader, other)].leader = min(leader, other)
            leader = min(leader, other)
        add_member(&self.slots[leader].signature, signature)
        return leader

    cdef inline int enrol(self, int32_t variable, int32_t preferred) except -1 nogil:
        """Add it to its component. A variable whose domain has only been halved is `preferred` until it is fixed."""
        cdef Slot* slot = self.slots + variable
        cdef Slot* leader = self.slots + self.leader_of(variable)
        cdef Component* component
        cdef double score
        if leader.label < 0:
            make_room(&self.components, &self.capacity, self.size + 1, sizeof(Component))
            self.components[self.size] = Component(Signature(0, 0), 0, 0, 0, 0, -1, False, -1)
            leader.label = self.size
            self.size += 1
        slot.label = leader.label
        component = self.components + slot.label
        component.variable_count += 1
        add_member(&component.signature, slot.signature)
        if self.state.variables[variable].capacity == 2:
            add_member(&component.signature, self.residuals.keys[variable])
            score = slot.degree + self.activity_weight * self.clauses.activity[variable] / self.clauses.bump
        else:
            add_member(&component.signature, domain_signature(self.state, variable, self.residuals.keys[variable]))
            score = PREFERRED if variable == preferred else 2 * slot.degree / size_of(self.state, variable)
        score += self.priorities[variable]
        if self.counted[variable] != component.counted:
            if component.counted:
                return 0
        elif score < component.score or (score == component.score and variable > component.choice):
            return 0
        component.choice, component.score, component.counted = variable, score, self.counted[variable]
        return 0

    cdef void arrange(self, Component whole, int64_t first) noexcept nogil:
        """Give each new component its stretches. What belongs to none comes before them."""
        cdef int32_t* variables = self.variables + whole.first_variable
        cdef Item* items = self.items + whole.first_item
        cdef int32_t place, variable, variable_end = whole.variable_count, item_end = whole.item_count, loose = 0
        cdef int64_t number, largest = first
        cdef Component* component
        self.settled = whole.variable_count
        if first == self.size:
            return
        for place in range(whole.item_count):
            if self.holders[place] >= 0:
                self.holders[place] = self.slots[self.holders[place]].label
                self.components[self.holders[place]].item_count += 1
        for number in range(first, self.size):
            component = self.components + number
            variable_end -= component.variable_count
            item_end -= component.item_count
            component.first_variable, component.first_item = variable_end, item_end
            if component.variable_count > self.components[largest].variable_count:
                largest = number
        self.settled = 0
        for variable in variables[:whole.variable_count]:
            if self.slots[variable].label < 0:
                self.spare_variables[self.settled] = variable
                self.settled += 1
            else:
                component = self.components + self.slots[variable].label
                self.spare_variables[component.first_variable] = variable
                component.first_variable += 1
        for place in range(whole.item_count):
            if self.holders[place] < 0:
                self.spare_items[loose] = items[place]
                loose += 1
            else:
                component = self.components + self.holders[place]
                self.spare_items[component.first_item] = items[place]
                component.first_item += 1
        memcpy(variables, self.spare_variables, whole.variable_count * sizeof(int32_t))
        memcpy(items, self.spare_items, whole.item_count * sizeof(Item))
        for number in range(first, self.size):
            component = self.components + number
            component.first_variable += whole.first_variable - component.variable_count
            component.first_item += whole.first_item - component.item_count
        # A failure in a small one then saves the work, and a stopped count has a bound from the large one.
        number = self.size - 1
        self.components[number], self.components[largest] = self.components[largest], self.components[number]
