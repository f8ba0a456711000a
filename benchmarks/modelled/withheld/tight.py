"""Withheld families with few solutions, one of them planted."""

from . import amusements, humanities, sciences, security

# The least and the greatest size, at which solving is expected to need 1 to 5 seconds.
SIZES = {
    amusements.anagram: (50, 54),
    amusements.autogram: (56, 62),
    amusements.plumbing_cubes: (680, 780),
    amusements.stencil_stack: (66, 70),
    amusements.word_cube: (29, 31),
    humanities.chord_pitches: (330, 370),
    humanities.drum_hocket: (23, 25),
    humanities.market_split: (28, 30),
    humanities.secret_ballots: (40, 43),
    humanities.tablet_accounts: (73, 78),
    humanities.verse_scansion: (490, 530),
    sciences.cherry_pollination: (360, 400),
    sciences.polariser_stacks: (135, 150),
    sciences.resistor_bridges: (108, 120),
    sciences.spectral_levels: (78, 84),
    sciences.tropical_roots: (170, 190),
    sciences.unlabelled_bottles: (138, 150),
    security.alternating_moduli: (42, 45),
    security.cache_timing: (36, 38),
    security.eviction_sets: (110, 120),
    security.mental_passwords: (37, 40),
    security.neural_key_exchange: (50, 54),
    security.smudged_digits: (49, 53),
}
