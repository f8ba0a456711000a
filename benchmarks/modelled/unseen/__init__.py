"""Families that are held out of training, as a blind test of the models for search."""

from . import biology, computing, engineering, games, geometry, operations, society

# The least and the greatest size, at which the faster of ct and pw-ct typically needs 0.1 to 5 seconds.
SIZES = {
    biology.barcode_pooling: (66, 74),
    biology.rna_design: (250, 275),
    biology.side_chain_packing: (54, 66),
    computing.perfect_hash: (22, 24),
    computing.quantised_network: (110, 135),
    computing.sharding: (7, 9),
    computing.thread_interleaving: (18, 21),
    computing.uncertain_relation: (6, 8),
    engineering.feed_blending: (70, 84),
    engineering.gearbox: (85, 105),
    engineering.gossip: (13, 16),
    engineering.leak_sensors: (16, 17),
    engineering.network_coding: (33, 39),
    engineering.package_resolution: (70, 85),
    games.cribbage_scores: (145, 175),
    games.intransitive_dice: (50, 64),
    games.knights_and_knaves: (64, 76),
    geometry.heilbronn_triangles: (18, 20),
    geometry.knot_colouring: (7, 8),
    geometry.sperner_labelling: (8, 9),
    operations.delivery_days: (190, 235),
    operations.lesson_timetable: (76, 88),
    operations.railway_timetable: (29, 35),
    operations.skill_roster: (10, 16),
    operations.strips_planning: (20, 24),
    society.ambiguous_keypad: (30, 34),
    society.ballot_control: (170, 200),
    society.fair_division: (12, 14),
    society.viral_marketing: (13, 15),
    society.word_learning: (175, 205),
}
