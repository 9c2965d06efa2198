import numpy as np
import pytest

from lagrangian.results import Results, ResultsWriter
from lagrangian.view.fields import BANDS, Shading, best_field, zone_history, zone_values
from lagrangian.view.traces import freeboard, settlement


@pytest.mark.parametrize(
    ("run", "field"),
    [("dike", "ru"), ("column", "pore_pressure"), ("sample", "saturation"), ("slope", "shear_strain")],
)
def test_each_kind_of_run_gets_the_field_that_tells_most(request, run, field):
    assert best_field(Results(request.getfixturevalue(run))) == field


def test_a_node_field_is_averaged_over_a_zone(sample):
    results = Results(sample)
    heights = results.header.mesh.centroids[:, 1]
    assert zone_values(results, "dy", -1) == pytest.approx(0.1 * heights)
    assert zone_history(results, "displacement", 17) == pytest.approx(np.linspace(0, 0.1, 11) * heights[17])


def test_ru_has_no_value_in_a_zone_that_cannot_liquefy(make, tmp_path):
    header = make.header(duration=1)
    for sand, best in [(np.arange(700) < 100, "ru"), (np.zeros(700, bool), "displacement")]:
        with ResultsWriter(tmp_path, header) as writer:
            writer.frame(
                0, "shaking", make.frame(header, 0, 0)[0], {"ru": np.zeros(700), "liquefiable": sand}
            )
        results = Results(tmp_path)
        assert (np.isfinite(zone_values(results, "ru", 0)) == sand).all()
        assert best_field(results) == best and np.isnan(zone_history(results, "ru", 100)).all()


def test_one_wild_zone_does_not_set_the_colour_scale():
    shading = Shading.of("shear_strain", [np.r_[np.linspace(0, 0.1, 500), 40, np.nan]])
    assert (shading.axis.low, shading.axis.high, shading.unit.symbol) == (0, 10, "%")
    assert shading.clipped and shading.has_blanks
    indices = shading.indices(np.array([-1, 0.051, 40, np.nan]), np.zeros(4, int))
    assert indices.tolist() == [0, BANDS // 2, BANDS - 1, BANDS]


def test_the_strains_of_a_flow_get_a_log_scale():
    shading = Shading.of("max_shear_strain", [np.array([0, 0.003, 0.03, 3])])
    assert (shading.axis.low, shading.axis.high) == (0.1, 1000)
    assert shading.indices(np.array([0, 0.003, 0.03, 3]), np.zeros(4, int)).tolist() == [0, 2, 7, 17]


def test_a_signed_field_is_centred_on_zero():
    shading = Shading.of("sxy", [np.linspace(-20e3, 50e3, 50)])
    assert (shading.axis.low, shading.axis.high, shading.caption) == (-50, 50, "Shear stress σxy (kPa)")


def test_settlement_goes_on_from_the_probe_into_the_frames(dike):
    results = Results(dike)
    sinking = settlement(results, results.probes)
    assert [sinking.at(time) for time in (0.15, 30, 36030)] == pytest.approx([0.01, 2, 2.2])
    assert freeboard(results, sinking).values[[0, -1]] == pytest.approx([1.5, -0.7])


def test_swelling_is_called_heave(sample):
    rising = settlement(Results(sample), {})
    assert rising.label == "Heave at top" and rising.unit.show(rising.values[-1]) == "4 mm"
