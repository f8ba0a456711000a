"""Running any propagator for a counted number of steps, by standing in for the budget that it polls."""

from ...core.budget import Stopped

from ...core.engine cimport Engine
from ...core.state cimport merge_level, pop_level, push_level

cdef struct Allowance:
    int64_t left
    int64_t granted  # The fuel at the last poll.
    bint exceeded
    Allowance* outer
    void (*consult_outer)(State*) noexcept nogil

cdef extern from *:
    "static __thread void* portfolio_innermost_allowance;"
    void* innermost "portfolio_innermost_allowance"


cdef void consult_allowance(State* state) noexcept nogil:
    global innermost
    cdef Allowance* allowance = <Allowance*>innermost
    allowance.left -= allowance.granted - state.fuel
    innermost = allowance.outer
    allowance.consult_outer(state)
    innermost = allowance
    if allowance.left > 0:
        state.fuel = min(state.fuel, allowance.left)
    elif not state.stopped:
        allowance.exceeded = True
        with gil:
            (<Engine>state.engine).abort(Stopped("work"))
    allowance.granted = state.fuel


cdef Verdict enforce_within(Propagator propagator, State* state, int64_t steps) noexcept nogil:
    global innermost
    state.fuel = min(state.fuel, steps)
    cdef Allowance allowance = Allowance(steps, state.fuel, False, <Allowance*>innermost, state.consult_budget)
    innermost = &allowance
    state.consult_budget = consult_allowance
    # A propagator that was stopped halfway cannot go on at the same level.
    push_level(state)
    cdef bint consistent = propagator.enforce(state)
    state.consult_budget = allowance.consult_outer
    innermost = allowance.outer
    if consistent and not state.stopped:
        merge_level(state)
    else:
        pop_level(state)
    if allowance.exceeded:
        with gil:
            # A real stop may have come since, and must stand.
            if getattr(propagator.engine.error, "reason", None) == "work":
                propagator.engine.error = None
                state.stopped = False
    if not consistent:
        return WIPED_OUT
    return OVERRAN if allowance.exceeded else CONSISTENT
