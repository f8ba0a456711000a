"""Fresh families with many solutions, in which some values and tuples still occur in none."""

from . import engineering, networks, plans, products

# Unmeasured guesses of a size at which the minimal network takes about 0.1 seconds.
SIZES = {
    engineering.board_partition: (24, 24),
    engineering.machine_mounts: (16, 16),
    engineering.reactor_reload: (26, 26),
    engineering.safety_levels: (22, 22),
    engineering.state_encoding: (24, 24),
    networks.link_weights: (18, 18),
    networks.quorum_choice: (20, 20),
    networks.rolling_upgrade: (22, 22),
    networks.time_triggered_frames: (26, 26),
    plans.handbell_ringers: (34, 34),
    plans.office_days: (20, 20),
    plans.satellite_imaging: (28, 28),
    plans.synthesis_routes: (36, 36),
    products.accessible_palette: (24, 24),
    products.capsule_wardrobe: (24, 24),
    products.key_bindings: (26, 26),
    products.shim_kit: (16, 16),
}
