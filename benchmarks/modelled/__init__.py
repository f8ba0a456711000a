"""Puzzles, games and inference problems, modelled with tables. `unseen` has more, which no model is trained on."""

from . import arrangements, cryptanalysis, inference, puzzles

# The least and the greatest size, at which the faster of ct and pw-ct typically needs 0.1 to 5 seconds.
SIZES = {
    arrangements.betweenness: (150, 200),
    arrangements.hopfield: (95, 120),
    arrangements.nash_equilibrium: (10, 14),
    arrangements.spin_glass: (10, 11),
    arrangements.van_der_waerden: (57, 59),
    cryptanalysis.add_rotate_xor: (15, 18),
    cryptanalysis.filter_generator: (48, 72),
    cryptanalysis.quadratic_equations: (70, 90),
    inference.grammar_induction: (22, 34),
    inference.haplotypes: (18, 26),
    inference.localisation: (70, 95),
    inference.matrix_completion: (35, 48),
    inference.pedigree: (60, 85),
    inference.tomography: (17, 20),
    puzzles.mastermind: (20, 23),
    puzzles.peg_solitaire: (11, 13),
    puzzles.sliding_tiles: (24, 30),
    puzzles.slitherlink: (44, 56),
    puzzles.star_battle: (17, 18),
    puzzles.tetrominoes: (8, 10),
}
