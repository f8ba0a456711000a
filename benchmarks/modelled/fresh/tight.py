"""Held-out families with few solutions, one of them planted."""

from . import codebreaking, diversions, fieldwork, labellings

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    codebreaking.difference_table: (30, 32),
    codebreaking.factoring: (33, 34),
    codebreaking.majority_clocking: (22, 23),
    codebreaking.shoulder_surfing: (310, 340),
    codebreaking.sponge_preimage: (31, 33),
    codebreaking.turning_grille: (84, 88),
    diversions.alien_arithmetic: (34, 36),
    diversions.lying_minesweeper: (1300, 1800),
    diversions.nonogram: (800, 900),
    diversions.self_referential_quiz: (77, 79),
    diversions.shapeshifter: (34, 36),
    diversions.word_dice: (126, 130),
    fieldwork.ambiguous_bearings: (311, 324),
    fieldwork.cable_tracing: (85, 90),
    fieldwork.cryptic_species: (100, 105),
    fieldwork.map_merging: (75, 78),
    fieldwork.pauli_errors: (36, 38),
    fieldwork.polyploid_phasing: (102, 110),
    labellings.flow_directions: (420, 470),
    labellings.grundy_numbers: (87, 91),
    labellings.oriented_colouring: (410, 470),
    labellings.principal_minors: (232, 242),
    labellings.taut_angles: (43, 47),
}
