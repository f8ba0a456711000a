"""Held-out families with many solutions, in which some values and tuples still occur in none."""

from . import goods, places, rosters, systems

# The least and the greatest size, at which a few thousand searches for a solution should need 1 to 5 seconds.
SIZES = {
    goods.game_balance: (70, 80),
    goods.rotor_stacking: (70, 85),
    goods.rules_of_origin: (80, 90),
    goods.tablet_designs: (95, 110),
    places.fuel_breaks: (130, 145),
    places.open_pit: (47, 52),
    places.orchard_pollination: (180, 230),
    places.tower_cranes: (70, 85),
    rosters.car_pools: (35, 39),
    rosters.course_sections: (60, 70),
    rosters.guard_patrols: (38, 44),
    rosters.interpreter_booths: (70, 80),
    rosters.shared_teachers: (46, 54),
    systems.access_roles: (65, 75),
    systems.cache_layout: (56, 64),
    systems.software_pipelining: (70, 85),
    systems.tensor_layouts: (45, 50),
}
