"""Held-out families, with from one solution to very many, as a blind test of the model for minimal networks."""

from . import designs, layouts, operations, puzzles, reasoning, recovery

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 0.5 to 3 seconds.
SIZES = {
    designs.covering_array: (96, 110),
    designs.fulkerson_cover: (115, 180),
    designs.graceful_labelling: (26, 30),
    designs.social_golfers: (55, 58),
    layouts.antenna_bearings: (38, 44),
    layouts.lightpath_routing: (31, 36),
    layouts.map_labelling: (64, 84),
    operations.districting: (28, 34),
    operations.fleet_assignment: (46, 56),
    operations.leaf_sequencing: (20, 34),
    operations.outage_planning: (20, 24),
    puzzles.futoshiki: (107, 112),
    puzzles.kakurasu: (105, 120),
    puzzles.takuzu: (11, 12),
    puzzles.thermometers: (16, 17),
    reasoning.bank_reconciliation: (37, 42),
    reasoning.causal_structure: (50, 58),
    reasoning.overload_resolution: (135, 165),
    reasoning.stable_arguments: (148, 175),
    recovery.learning_with_errors: (53, 61),
    recovery.metabolic_fluxes: (33, 39),
    recovery.power_analysis: (20, 24),
    recovery.resonance_assignment: (76, 86),
    recovery.seismic_statics: (50, 70),
}
