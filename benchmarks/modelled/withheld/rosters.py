"""Rosters of interpreters, courses, guards, teachers and commuters."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import shortlist
from ..sampling import even_groups
from ..scopes import fitting_scopes
from ..totals import bound_total


def interpreter_booths(draft: Draft, random: Generator, booths: int, offers: int = 5, meetings: float = 1) -> None:
    """Staff each booth for two of five languages, so that a meeting's four booths link them all by relay. Planted."""
    pairs = np.array([bits for bits in range(32) if bits.bit_count() == 2])
    chosen, hidden = draft.variables(len(pairs), booths), random.integers(len(pairs), size=booths)
    shortlist(draft, random, chosen, hidden, offers)

    def linked(four):
        reached = pairs[four[:, 0]]
        for spoken in np.tile(pairs[four[:, 1:]], 3).T:
            reached = np.where(reached & spoken, reached | spoken, reached)
        return reached == 31

    for meeting in fitting_scopes(random, linked, hidden, 4, meetings):
        draft.require(linked, chosen[meeting])


def course_sections(draft: Draft, random: Generator, courses: int, offers: int = 4, students: float = 1.2) -> None:
    """Teach each course in two of six periods, so that every student can attend all six of hers. Planted."""
    periods = np.argwhere(np.tri(6, k=-1))
    chosen, hidden = draft.variables(len(periods), courses), random.integers(len(periods), size=courses)
    shortlist(draft, random, chosen, hidden, offers)
    sections = tuples(2, 6)

    def attendable(six):
        # Six powers of two add up to 63 only if they all differ.
        bits = 1 << periods[six]
        return (bits[:, :, 0] @ sections.T + bits[:, :, 1] @ (1 - sections.T) == 63).any(axis=1)

    for student in fitting_scopes(random, attendable, hidden, 6, students):
        draft.require(attendable, chosen[student])


def guard_patrols(draft: Draft, random: Generator, guards: int, period: int = 11, doors: float = 1.2) -> None:
    """Start each guard's round, so that no door, passed by three guards, is left for half a round. Planted."""
    starts, hidden = draft.variables(period, guards), random.integers(period, size=guards)
    draft.fix(starts[0], hidden[0])

    def watched(visits):
        ordered = np.sort(visits % period)
        return 2 * np.diff(ordered, append=ordered[:, :1] + period).max(axis=1) < period

    timings = tuples(period, 3)
    timings = timings[watched(timings)]
    for three in even_groups(random, guards, round(doors * guards), 3):
        walks = random.choice(timings) - hidden[three]
        draft.require(lambda rows, walks=walks: watched(rows + walks), starts[three])


def shared_teachers(draft: Draft, random: Generator, schools: int, accepted: int = 16) -> None:
    """Split each teacher's week between two schools, so that each has two of its four every day. Planted."""
    # A week has a digit for each day, in base three so that two weeks add without a carry.
    weeks = tuples(2, 5) @ 3 ** np.arange(5)
    chosen, staff = draft.variables(len(weeks), 2, schools), []
    for teachers in chosen:
        # Teachers who join the schools in a ring, and all keep the same week, give each school one a day.
        shortlist(draft, random, teachers, random.integers(len(weeks)), accepted)
        places = random.permutation(schools)
        staff.append([teachers[places], teachers[places - 1]])

    def staffed(based, visiting):
        return weeks[based].sum(axis=1) == weeks[visiting].sum(axis=1)

    for based, visiting in np.transpose(staff):
        draft.require(staffed, based, visiting)


def car_pools(draft: Draft, random: Generator, commuters: int, lifts: int = 4, slack: int = 6) -> None:
    """Let each commuter drive or ride with one who passes by and has a seat, within a total mileage. Planted."""
    seats, tries = 2, 30
    # Value zero drives. Each ring offers every commuter one lift, and every driver one passenger.
    chosen, miles = draft.variables(lifts + 1, commuters), random.integers(2, 5, size=commuters)
    rings = [random.permutation(commuters) for _ in range(lifts)]
    passengers = np.column_stack([np.roll(ring, 1)[np.argsort(ring)] for ring in rings])

    def mileage():
        waiting, total = np.ones(commuters, bool), 0
        while waiting.any():
            carried = 1 + np.minimum(waiting[passengers].sum(axis=1), seats)
            driver = np.argmax(waiting * (carried / miles + 0.3 * random.random(commuters)))
            waiting[[driver, *[one for one in dict.fromkeys(passengers[driver]) if waiting[one]][:seats]]] = False
            total += miles[driver]
        return total

    for driver, offered in enumerate(passengers):
        riders, places = np.unique(offered, return_inverse=True)

        def seated(own, others, places=places):
            return (others[:, places] == np.arange(1, lifts + 1)).sum(axis=1) <= seats * (own == 0)

        draft.require(seated, chosen[driver], chosen[riders])
    # The slack over the best greedy plan is what leaves many solutions.
    most = min(mileage() for _ in range(tries)) + slack
    bound_total(draft, chosen, np.outer(miles, np.arange(lifts + 1) == 0), 0, most)
