import pytest

from lagrangian import InputError
from lagrangian.lab.paths import wetting
from lagrangian.model import Retention
from lagrangian_materials.cam_clay import Compacted, SwellingTest, fit_wetting
from lagrangian_scenarios.swelling.clays import DENSE_RETENTION, KUNIGEL, LOOSE_RETENTION

SAMPLES = ((1599, 0.0953, LOOSE_RETENTION), (1582, 0.1981, LOOSE_RETENTION), (1805, 0.0998, DENSE_RETENTION))


def pressed(dry_density, water_content, retention=LOOSE_RETENTION):
    return Compacted(
        dry_density=dry_density, water_content=water_content, grain_density=2744, retention=retention
    )


def measured(*pressures, samples=SAMPLES):
    return [
        SwellingTest(**dict(pressed(*s)), pressure=f"{p} MPa")
        for s, p in zip(samples, pressures, strict=False)
    ]


def test_the_fit_recovers_another_clay_from_its_own_wetting_tests():
    clay, curve = KUNIGEL.replace(alpha=11.0, theta=0.6, l=4.0), Retention(a=-3.6, b=1.1, residual=0.05)
    samples = [(1620, 0.11, curve), (1600, 0.2, curve), (1780, 0.1, curve)]
    paths = [
        wetting(clay.replace(void_ratio=s.void_ratio), curve, s.suction)
        for s in (pressed(*s) for s in samples)
    ]
    fitted = fit_wetting(
        KUNIGEL, measured(*(path.total_axial_stress[-1] / 1e6 for path in paths), samples=samples)
    )
    assert (fitted.alpha, fitted.theta, fitted.l) == pytest.approx((11.0, 0.6, 4.0), rel=1e-6)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: fit_wetting(KUNIGEL, measured(1.92, 1.73, 10.64)), r"of test 1 by \+5.2% to \+8.4%"),
        (lambda: fit_wetting(KUNIGEL, measured(1.92, 0.5, 10.64)), "test 2 would end outside"),
        (lambda: fit_wetting(KUNIGEL, measured(1.3, 1.73, 10.64)), "nor would a change of 10 %"),
        (lambda: fit_wetting(KUNIGEL, measured(1.92, 1.73)), "three swelling tests"),
        (
            lambda: pressed(1600, 9.53),
            "water_content: .* a fraction between 0.02606, the residual, and 0.2606",
        ),
        (lambda: pressed(1.6, 0.0953), "dry_density: 1.6 kg/m3"),
    ],
)
def test_what_cannot_be_fitted_is_explained(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
