"""Held-out families with many solutions, in which some values and tuples still occur in none."""

from . import engineering, networks, plans, products

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    engineering.board_partition: (29, 31),
    engineering.machine_mounts: (34, 39),
    engineering.reactor_reload: (20, 22),
    engineering.safety_levels: (17, 19),
    engineering.state_encoding: (115, 128),
    networks.link_weights: (37, 41),
    networks.quorum_choice: (44, 49),
    networks.rolling_upgrade: (41, 47),
    networks.time_triggered_frames: (190, 240),
    plans.handbell_ringers: (60, 68),
    plans.office_days: (50, 64),
    plans.satellite_imaging: (78, 84),
    plans.synthesis_routes: (46, 49),
    products.accessible_palette: (600, 750),
    products.capsule_wardrobe: (380, 520),
    products.key_bindings: (37, 41),
    products.shim_kit: (34, 39),
}
