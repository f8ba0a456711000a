"""Families with many solutions, in which some values and tuples still occur in none."""

from . import events, infrastructure, logistics, manufacturing, products, services

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    events.advert_breaks: (17, 19),
    events.banquet_seating: (7, 8),
    events.film_shoot: (10, 11),
    events.umpire_crews: (26, 29),
    infrastructure.feeder_switching: (19, 22),
    infrastructure.relay_coordination: (38, 55),
    infrastructure.site_grading: (22, 25),
    infrastructure.wind_farm: (22, 24),
    logistics.berth_allocation: (135, 175),
    logistics.container_stowage: (12, 14),
    logistics.lot_sizing: (14, 16),
    logistics.tank_allocation: (20, 22),
    logistics.warehouse_robots: (14, 15),
    manufacturing.assembly_line: (12, 13),
    manufacturing.gate_sizing: (16, 18),
    manufacturing.plating_hoist: (19, 21),
    manufacturing.tool_magazines: (6, 6),
    products.filter_components: (15, 17),
    products.master_keying: (18, 21),
    products.platform_design: (315, 350),
    products.rack_configuration: (6, 6),
    services.ambulance_posts: (18, 20),
    services.green_waves: (7, 7),
    services.surgical_blocks: (7, 7),
}
