"""One spring of the stand-alone program."""

import numpy as np
import pytest

from lagrangian_materials.iwan.program import follow
from lagrangian_materials.iwan.program.spring import (
    series_to_parallel,
    spring_of,
    strain_in_parallel,
    stress_in_series,
)

CURVE = [[1e-6, 1.0], [1e-4, 0.75], [1e-3, 0.3], [1e-1, 0.01]]


@pytest.mark.parametrize("changes", [{}, {"shear_strength": None, "modulus_reduction": CURVE}])
def test_the_series_form_gives_back_the_parallel_forms_strains(changes, sand):
    spring = spring_of(sand(**changes), 1e5)
    random = np.random.default_rng(3)
    strains = random.uniform(-1, 1, 2000) * spring.slip_strain[-1] * 10 ** random.uniform(-3, 0, 2000)
    elastic, back, recovered = np.zeros((3, 20))
    for strain, increment in zip(strains, np.diff(strains, prepend=0), strict=True):
        stress = strain_in_parallel(spring, elastic, increment)[0]
        stress_in_series(spring, back, stress)
        series_to_parallel(spring, back, stress, recovered)
        assert abs(recovered - elastic).max() < 1e-13
        # The series form's own strain: each back-stress loads the compliance that its slider frees.
        assert stress / spring.slope[0] + back[:-1] @ np.diff(1 / spring.slope) == pytest.approx(
            strain, abs=1e-13
        )


def test_work_is_stored_or_dissipated(sand):
    spring, elastic = spring_of(sand(), 1e5), np.zeros(20)
    increments = np.diff(4e-3 * np.sin(np.linspace(0, 15, 20001)))
    stress, lost, stored = np.transpose([strain_in_parallel(spring, elastic, step) for step in increments])
    work = (stress - np.diff(stress, prepend=0) / 2) @ increments
    assert lost.sum() + stored[-1] == pytest.approx(work, rel=1e-5)


def test_on_a_circle_the_multi_angle_model_reports_dissipation_that_it_does_no_work_for(sand):
    """The limit that the manual states."""
    soil, angle = sand(alpha=0.0), np.linspace(0, 6 * np.pi, 3001)
    radius = 0.5 * soil.shear_strength / soil.shear_modulus
    strain = radius * np.column_stack([np.cos(angle) / 2, -np.cos(angle) / 2, np.sin(angle)])
    increments = np.diff(strain, axis=0, prepend=0)
    history = follow(soil, increments, (-soil.reference_stress, -soil.reference_stress, 0))
    work = np.sum(0.5 * (history.stress[2000:-1] + history.stress[2001:]) * increments[2001:])
    lost = history.dissipated[-1] - history.dissipated[2000]
    assert abs(work) < 1e-6 * lost
