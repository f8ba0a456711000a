"""Pairwise consistency on Compact-Table."""

from .entry import Algorithm, Option

ENTRIES = [
    Algorithm(
        "pw-ct",
        "pairwise",
        summary="Alternates Compact-Table with a pass over the deleted tuples; blocks are ANDs of masks, never stored. "
        "Ternary tables of at most 32 values a variable are cubes of bits, with a bit matrix for each shared pair. "
        "A wipe-out is blamed on the emptied table.",
        enforces="full pairwise consistency (pairwise consistency and GAC)",
        cost="O(e t) block revisions along a branch",
        source="Schneider and Choueiry 2018",
        pays="Tables that share two or more variables, as in aim and high-arity random problems. `pwc` names it.",
        options=(Option("dual", str, "minimal", "the dual graph whose edges are enforced", ("minimal", "full")),),
        propagator="pairwise.pw_ct_build:pairwise_compact_table",
        alone="pairwise.pw_ct_build:alone",
        checks=(("pw-ct", "fpwc"), ("pw-ct(dual=full)", "fpwc")),
        gac=True,
    ),
]
