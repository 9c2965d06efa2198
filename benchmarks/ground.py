"""The problem that both programs solve: saturated level sand in one-metre zones, with tied sides, on a rigid base."""

COLUMNS, ROWS = 40, 15
DENSITY, SHEAR_WAVE_SPEED, BULK_OVER_SHEAR = 1900.0, 150.0, 10.28
STRENGTH_RATIO = 0.65
MEAN_STRENGTH = STRENGTH_RATIO * (DENSITY - 1000) * 9.81 * ROWS / 2
PEAK, FREQUENCY, DURATION = 0.3 * 9.81, 2.0, 3.0
