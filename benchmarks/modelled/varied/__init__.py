"""Families with from one solution to very many. The model for minimal networks trains on them."""

from . import designs, layouts, operations, puzzles, reasoning, recovery

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 0.5 to 3 seconds.
SIZES = {
    designs.covering_array: (96, 110),
    designs.fulkerson_cover: (115, 165),
    designs.graceful_labelling: (32, 36),
    designs.social_golfers: (53, 55),
    layouts.antenna_bearings: (26, 29),
    layouts.lightpath_routing: (195, 230),
    layouts.map_labelling: (64, 84),
    operations.districting: (28, 32),
    operations.fleet_assignment: (46, 56),
    operations.leaf_sequencing: (24, 38),
    operations.outage_planning: (20, 22),
    puzzles.futoshiki: (76, 80),
    puzzles.kakurasu: (106, 115),
    puzzles.takuzu: (12, 12),
    puzzles.thermometers: (16, 17),
    reasoning.bank_reconciliation: (37, 42),
    reasoning.causal_structure: (52, 58),
    reasoning.overload_resolution: (145, 165),
    reasoning.stable_arguments: (148, 175),
    recovery.learning_with_errors: (53, 61),
    recovery.metabolic_fluxes: (32, 39),
    recovery.power_analysis: (18, 21),
    recovery.resonance_assignment: (74, 82),
    recovery.seismic_statics: (58, 76),
}
