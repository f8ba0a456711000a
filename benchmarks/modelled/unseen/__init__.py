"""Families that are held out of training, as a blind test of the models for search."""

from . import circuits, codes, graphs, puzzles, schedules, science

# The least and the greatest size, at which the faster of ct and pw-ct typically needs 0.1 to 5 seconds.
SIZES = {
    circuits.camouflaged_gates: (48, 58),
    circuits.cnot_synthesis: (8, 9),
    circuits.equivalence_miter: (18, 22),
    circuits.fault_diagnosis: (5, 7),
    circuits.superoptimisation: (7, 12),
    codes.differential_trail: (11, 18),
    codes.goldreich_generator: (98, 114),
    codes.homophonic_cipher: (76, 90),
    codes.turbo_decoding: (18, 21),
    graphs.discrepancy: (56, 66),
    graphs.domatic_partition: (31, 37),
    graphs.load_flow: (40, 52),
    graphs.star_colouring: (42, 72),
    puzzles.kenken: (14, 15),
    puzzles.loopover: (7, 8),
    puzzles.magnets: (7, 8),
    schedules.air_traffic: (18, 22),
    schedules.canon: (60, 70),
    schedules.interval_network: (30, 48),
    schedules.majority_voting: (27, 31),
    science.lattice_glass: (13, 15),
    science.motif_finding: (36, 60),
    science.phase_retrieval: (29, 33),
    science.quartet_placement: (42, 54),
}
