"""Held-out families with few solutions, one of them planted."""

from . import codebreaking, diversions, fieldwork, labellings

# The least and the greatest size. These are guesses at where finding all solutions takes 0.1 seconds.
SIZES = {
    codebreaking.difference_table: (28, 28),
    codebreaking.factoring: (26, 26),
    codebreaking.majority_clocking: (18, 18),
    codebreaking.shoulder_surfing: (170, 170),
    codebreaking.sponge_preimage: (24, 24),
    codebreaking.turning_grille: (55, 55),
    diversions.alien_arithmetic: (29, 29),
    diversions.lying_minesweeper: (180, 180),
    diversions.nonogram: (420, 420),
    diversions.self_referential_quiz: (70, 70),
    diversions.shapeshifter: (25, 25),
    diversions.word_dice: (90, 90),
    fieldwork.ambiguous_bearings: (200, 200),
    fieldwork.cable_tracing: (70, 70),
    fieldwork.cryptic_species: (60, 60),
    fieldwork.map_merging: (46, 46),
    fieldwork.pauli_errors: (36, 36),
    fieldwork.polyploid_phasing: (100, 100),
    labellings.flow_directions: (230, 230),
    labellings.grundy_numbers: (85, 85),
    labellings.oriented_colouring: (280, 280),
    labellings.principal_minors: (200, 200),
    labellings.taut_angles: (55, 55),
}
