"""Withheld families with few solutions, one of them planted."""

from . import amusements, humanities, sciences, security

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    amusements.anagram: (63, 68),
    amusements.autogram: (61, 66),
    amusements.plumbing_cubes: (650, 700),
    amusements.stencil_stack: (66, 70),
    amusements.word_cube: (27, 29),
    humanities.chord_pitches: (258, 275),
    humanities.drum_hocket: (23, 25),
    humanities.market_split: (27, 29),
    humanities.secret_ballots: (39, 42),
    humanities.tablet_accounts: (72, 77),
    humanities.verse_scansion: (460, 490),
    sciences.cherry_pollination: (310, 340),
    sciences.polariser_stacks: (132, 137),
    sciences.resistor_bridges: (118, 128),
    sciences.spectral_levels: (76, 81),
    sciences.tropical_roots: (159, 166),
    sciences.unlabelled_bottles: (134, 140),
    security.alternating_moduli: (40, 43),
    security.cache_timing: (34, 36),
    security.eviction_sets: (106, 114),
    security.mental_passwords: (39, 42),
    security.neural_key_exchange: (49, 52),
    security.smudged_digits: (46, 50),
}
