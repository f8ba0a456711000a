"""cumulative, by the profile of the parts of tasks that are certain to run (time-tabling)."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.stdlib cimport qsort

from ..core.domains cimport keep_bounds, lower_bound, upper_bound
from ..core.engine cimport Engine
from ..core.state cimport State
from .lists cimport ListFilter

cdef struct Task:
    int64_t earliest  # The bounds of its start, and its least length and height.
    int64_t latest
    int64_t length
    int64_t height

cdef struct Event:
    int64_t time
    int64_t load      # At first the change at this time; in the profile, the load until the next event.


cdef int by_time(const void* left, const void* right) noexcept nogil:
    return ((<Event*>left).time > (<Event*>right).time) - ((<Event*>left).time < (<Event*>right).time)


@cython.final
cdef class TimeTable(ListFilter):
    """The variables are the origins, the lengths, the heights and the capacity. No height is negative."""

    cdef Task* tasks
    cdef Event* profile
    cdef int32_t task_count, event_count

    def __init__(self, Engine engine, int32_t number):
        ListFilter.__init__(self, engine, number)
        self.costly = True
        self.task_count = self.count // 3
        self.tasks = <Task*>engine.allocate(self.task_count, sizeof(Task))
        self.profile = <Event*>engine.allocate(2 * self.task_count, sizeof(Event))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t place, limit = self.variables[self.count - 1]
        cdef int64_t peak = self.build_profile(state)
        if not keep_bounds(state, limit, peak, INT64_MAX):
            return False
        cdef int64_t capacity = upper_bound(state, limit)
        for place in range(self.task_count):
            if self.tasks[place].length > 0 and not self.fit(state, place, capacity, peak):
                return False
        return True

    cdef int64_t build_profile(self, State* state) noexcept nogil:
        """Returns the least capacity that can do."""
        cdef int32_t place, count = 0
        cdef int64_t load = 0, peak = 0
        cdef Task* task
        for place in range(self.task_count):
            task = self.tasks + place
            task.earliest = lower_bound(state, self.variables[place])
            task.latest = upper_bound(state, self.variables[place])
            task.length = lower_bound(state, self.variables[self.task_count + place])
            task.height = lower_bound(state, self.variables[2 * self.task_count + place])
            if task.length > 0:
                peak = max(peak, task.height)
            if task.height and task.latest < task.earliest + task.length:
                self.profile[count] = Event(task.latest, task.height)
                self.profile[count + 1] = Event(task.earliest + task.length, -task.height)
                count += 2
        qsort(self.profile, count, sizeof(Event), by_time)
        self.event_count = 0
        for place in range(count):
            load += self.profile[place].load
            if place + 1 == count or self.profile[place + 1].time > self.profile[place].time:
                self.profile[self.event_count] = Event(self.profile[place].time, load)
                self.event_count += 1
                peak = max(peak, load)
        return peak

    cdef inline int64_t load_besides(self, const Task* task, int32_t event) noexcept nogil:
        cdef bint own = task.latest <= self.profile[event].time < task.earliest + task.length
        return self.profile[event].load - (task.height if own else 0)

    cdef bint fit(self, State* state, int32_t place, int64_t capacity, int64_t peak) noexcept nogil:
        cdef const Task* task = self.tasks + place
        cdef int32_t event, height = self.variables[2 * self.task_count + place]
        cdef int64_t earliest = task.earliest, latest = task.latest, room = capacity
        cdef int64_t tallest = upper_bound(state, height), certain_end = task.earliest + task.length
        if peak + tallest <= capacity or (earliest == latest and tallest == task.height):
            return True
        state.fuel -= self.event_count
        for event in range(self.event_count - 1):
            if self.profile[event].time >= earliest + task.length:
                break
            if self.profile[event + 1].time > earliest and self.load_besides(task, event) + task.height > capacity:
                earliest = self.profile[event + 1].time
        for event in range(self.event_count - 2, -1, -1):
            if self.profile[event + 1].time <= latest:
                break
            if self.profile[event].time < latest + task.length:
                if self.load_besides(task, event) + task.height > capacity:
                    latest = self.profile[event].time - task.length
                elif max(task.latest, self.profile[event].time) < min(certain_end, self.profile[event + 1].time):
                    room = min(room, capacity - self.load_besides(task, event))
        return keep_bounds(state, self.variables[place], earliest, latest) and keep_bounds(state, height, 0, room)
