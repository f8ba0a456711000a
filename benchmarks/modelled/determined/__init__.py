"""Largely determined families, which need backtracking. The model for minimal networks trains on them."""

from . import ciphers, designs, measurements, operations, puzzles

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 0.3 to 3 seconds.
SIZES = {
    ciphers.cold_boot: (4, 6),
    ciphers.hagelin_pins: (16, 17),
    ciphers.permuted_kernel: (21, 23),
    ciphers.rule_thirty: (39, 47),
    ciphers.shredded_page: (27, 30),
    designs.blocked_queens: (24, 26),
    designs.costas_array: (13, 14),
    designs.magic_square: (25, 25),
    designs.orthogonal_mate: (92, 94),
    designs.steiner_triples: (87, 96),
    measurements.crystal_phases: (48, 53),
    measurements.deblurring: (17, 17),
    measurements.multiuser_detection: (68, 78),
    measurements.partial_digest: (26, 28),
    operations.bin_triplets: (27, 30),
    operations.car_sequencing: (20, 21),
    operations.crew_pairing: (25, 30),
    operations.job_shop: (9, 10),
    operations.sheet_cutting: (9, 10),
    puzzles.cryptarithm: (18, 20),
    puzzles.edge_matching: (7, 8),
    puzzles.hidato: (64, 72),
    puzzles.instant_insanity: (26, 28),
    puzzles.numberlink: (13, 14),
    puzzles.snake_cube: (43, 46),
    puzzles.tents: (30, 33),
}
