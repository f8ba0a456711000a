"""Held-out families with few solutions, one of them planted."""

from . import algebra, forensics, pencil_puzzles, signals

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    algebra.covering_map: (100, 112),
    algebra.group_equations: (25, 28),
    algebra.hadamard_completion: (155, 165),
    algebra.matrix_square_root: (131, 136),
    forensics.protocol_inference: (16, 18),
    forensics.shrinking_generator: (28, 30),
    forensics.two_tape_cipher: (10, 11),
    pencil_puzzles.digital_battleships: (140, 156),
    pencil_puzzles.number_fill_in: (212, 230),
    pencil_puzzles.signpost: (41, 43),
    pencil_puzzles.sujiko: (44, 46),
    signals.deghosting: (52, 58),
    signals.hybridisation: (39, 43),
    signals.jammed_codeword: (27, 29),
    signals.ptychography: (11, 12),
    signals.pulse_deinterleaving: (16, 16),
}
