"""Families that have solutions, at sizes for the minimal network: a blind test of the model for that task."""

from . import arrangements, cryptanalysis, inference, puzzles
from .unseen import biology, computing, engineering, games, geometry, operations, society

# The least and the greatest size, around the one at which the faster of PerTuple and AllSol needs half a second.
SIZES = {
    arrangements.hopfield: (87, 100),
    arrangements.nash_equilibrium: (7, 9),
    arrangements.spin_glass: (10, 11),
    arrangements.van_der_waerden: (47, 52),
    biology.barcode_pooling: (26, 32),
    biology.side_chain_packing: (50, 62),
    computing.perfect_hash: (17, 20),
    computing.thread_interleaving: (13, 15),
    computing.uncertain_relation: (3, 4),
    cryptanalysis.add_rotate_xor: (14, 17),
    cryptanalysis.filter_generator: (30, 38),
    engineering.feed_blending: (66, 78),
    engineering.leak_sensors: (14, 16),
    games.cribbage_scores: (58, 99),
    games.intransitive_dice: (27, 32),
    games.knights_and_knaves: (56, 64),
    geometry.heilbronn_triangles: (14, 18),
    geometry.knot_colouring: (5, 6),
    inference.tomography: (9, 10),
    operations.lesson_timetable: (42, 50),
    operations.railway_timetable: (13, 16),
    operations.skill_roster: (5, 7),
    operations.strips_planning: (8, 10),
    puzzles.mastermind: (15, 17),
    puzzles.sliding_tiles: (16, 20),
    puzzles.slitherlink: (20, 26),
    puzzles.tetrominoes: (6, 7),
    society.ballot_control: (116, 135),
    society.viral_marketing: (12, 14),
    society.word_learning: (140, 165),
}
