"""Mostly large families with very many solutions. The model for minimal networks trains on them."""

from . import configuration, deduction, design, diagnosis, planning, records

# The least and the greatest size, at which the faster of PerTuple and AllSol typically needs 0.3 to 3 seconds.
SIZES = {
    configuration.drug_regimen: (45, 80),
    configuration.feature_model: (170, 340),
    configuration.menu_planning: (50, 100),
    configuration.pin_multiplexing: (54, 74),
    configuration.workflow_staffing: (29, 38),
    deduction.bridges: (26, 32),
    deduction.card_deduction: (10, 12),
    deduction.dominosa: (29, 32),
    deduction.kakuro: (17, 22),
    deduction.logic_grid: (14, 16),
    deduction.skyscrapers: (20, 26),
    design.floor_plan: (16, 20),
    design.laminate_blending: (280, 400),
    design.origami_creases: (31, 42),
    design.wireless_microphones: (160, 260),
    diagnosis.link_delays: (26, 33),
    diagnosis.mutual_testing: (30, 35),
    diagnosis.outbreak_timing: (95, 145),
    diagnosis.phase_identification: (600, 900),
    diagnosis.pooled_testing: (78, 90),
    planning.crop_rotation: (17, 28),
    planning.kidney_exchange: (60, 72),
    planning.stable_placements: (230, 440),
    planning.tournament_fixtures: (22, 25),
    planning.watch_rota: (36, 50),
    records.gene_regulation: (40, 48),
    records.league_results: (36, 52),
    records.shape_from_shading: (12, 13),
    records.suppressed_cells: (208, 232),
    records.taste_map: (52, 72),
}
