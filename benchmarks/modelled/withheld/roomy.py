"""Withheld families with many solutions, which still take search to find."""

from . import goods, places, rosters, systems

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    goods.game_balance: (86, 104),
    goods.rotor_stacking: (53, 60),
    goods.rules_of_origin: (65, 78),
    goods.tablet_designs: (230, 330),
    places.fuel_breaks: (66, 82),
    places.open_pit: (24, 28),
    places.orchard_pollination: (230, 370),
    places.tower_cranes: (135, 195),
    rosters.car_pools: (23, 27),
    rosters.course_sections: (21, 27),
    rosters.guard_patrols: (36, 40),
    rosters.interpreter_booths: (100, 120),
    rosters.shared_teachers: (47, 55),
    systems.access_roles: (102, 125),
    systems.cache_layout: (54, 59),
    systems.software_pipelining: (97, 110),
    systems.tensor_layouts: (24, 29),
}
