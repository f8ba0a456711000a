"""Held-out families with many solutions, in which some values and tuples still occur in none."""

from . import commerce, community, transport, utilities

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 1 to 5 seconds.
SIZES = {
    commerce.apparel_prepacks: (60, 100),
    commerce.combinatorial_auction: (19, 20),
    commerce.payment_gridlock: (12, 13),
    commerce.price_ladders: (90, 140),
    community.class_placement: (45, 49),
    community.forest_harvest: (34, 38),
    community.progressive_party: (13, 14),
    community.reviewer_assignment: (19, 22),
    transport.line_frequencies: (35, 39),
    transport.one_way_streets: (17, 23),
    transport.runway_landings: (24, 27),
    transport.skip_stop_service: (6, 6),
    transport.tram_depot: (4, 5),
    utilities.cell_identities: (330, 520),
    utilities.hydro_cascade: (12, 13),
    utilities.sewer_design: (130, 210),
    utilities.unit_commitment: (8, 9),
}
