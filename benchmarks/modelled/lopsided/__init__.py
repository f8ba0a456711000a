"""Held-out families on which one of PerTuple and AllSol is clearly the faster, picked without a run of the default."""

from . import computers, experiments, frames, games, mathematics, organisations

# The least and the greatest size, at which the faster algorithm typically needs 1 to 2 seconds.
FOR_ALL_SOLUTIONS = {
    computers.bus_toggles: (94, 102),
    computers.run_lengths: (92, 102),
    experiments.alloy_shells: (150, 180),
    experiments.defect_dipoles: (64, 70),
    experiments.hyperfine_fields: (72, 76),
    experiments.sandpile_history: (16, 18),
    games.hidden_rooks: (100, 108),
    games.life_predecessor: (76, 88),
    games.rock_paper_scissors: (73, 79),
    mathematics.bicoloured_triples: (50, 53),
    mathematics.cyclic_triangles: (18, 19),
    mathematics.hamilton_cycles: (32, 33),
    mathematics.ternary_kernel: (64, 66),
    mathematics.triangle_areas: (54, 56),
    organisations.committee_margins: (88, 100),
    organisations.like_minded_friends: (155, 170),
    organisations.paint_changeovers: (80, 86),
    organisations.ring_road_mileage: (34, 38),
}
FOR_PER_TUPLE = {
    computers.beacon_identifiers: (145, 158),
    computers.rolling_hashes: (62, 72),
    frames.truss_forces: (24, 26),
    games.lights_out: (94, 100),
    mathematics.skolem_pairs: (21, 22),
    mathematics.strong_starters: (18, 18),
}
SIZES = FOR_ALL_SOLUTIONS | FOR_PER_TUPLE
