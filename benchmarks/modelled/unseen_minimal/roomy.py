"""Held-out families with many solutions, in which some values and tuples still occur in none."""

from . import logistics, products, services

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    logistics.berth_allocation: (135, 175),
    logistics.container_stowage: (12, 14),
    logistics.lot_sizing: (14, 16),
    logistics.tank_allocation: (20, 22),
    logistics.warehouse_robots: (14, 15),
    products.filter_components: (15, 17),
    products.master_keying: (18, 21),
    products.platform_design: (315, 350),
    products.rack_configuration: (6, 6),
    services.ambulance_posts: (18, 20),
    services.green_waves: (7, 7),
    services.surgical_blocks: (7, 7),
}
