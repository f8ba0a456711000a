"""Held-out families with few solutions, one of them planted."""

from . import hidden_state, measurements, pastimes, structures

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    hidden_state.disclosure_attack: (64, 68),
    hidden_state.generalised_birthday: (11, 12),
    hidden_state.rc4_state: (12, 12),
    hidden_state.rotor_wiring: (17, 19),
    hidden_state.rule_identification: (16, 20),
    measurements.coin_weighing: (23, 26),
    measurements.founder_mosaics: (140, 180),
    measurements.load_disaggregation: (10, 10),
    measurements.sibships: (6, 7),
    measurements.trace_reconstruction: (17, 18),
    measurements.tree_rings: (51, 55),
    pastimes.boggle_board: (12, 13),
    pastimes.border_arrows: (39, 45),
    pastimes.cross_number: (24, 27),
    pastimes.drop_quote: (9, 9),
    pastimes.regex_crossword: (28, 32),
    pastimes.sandwich_sudoku: (80, 81),
    structures.birkhoff_decomposition: (18, 19),
    structures.equitable_partition: (128, 140),
    structures.matroid_representation: (45, 48),
    structures.reset_word: (21, 22),
    structures.sumset: (66, 68),
    structures.tensor_rank: (30, 32),
}
