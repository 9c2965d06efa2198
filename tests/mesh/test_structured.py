import pytest

from lagrangian import InputError
from lagrangian.mesh import rectangle
from lagrangian.mesh.structured import divided, grid


def test_slopes_along_diagonals_leave_triangles_and_the_exact_area():
    mesh = grid(range(0, 13, 2), [-1, 0, 1, 2], [(2, 0), (6, 2), (10, 0)])
    assert mesh.areas.sum() == pytest.approx(12 + 8)
    assert mesh.areas.min() > 0
    assert mesh.triangles.sum() == 4
    assert mesh.nodes[mesh.node_groups["surface"], 1].tolist() == [0, 0, 1, 2, 1, 0, 0]


def test_lines_pass_through_every_mark():
    assert divided([0, 4, 5], [2, 9]).tolist() == [0, 2, 4, 5]


def test_too_many_zones_are_refused_before_any_is_made():
    with pytest.raises(InputError, match="250,000"):
        rectangle(1, 1, 10**9, 10**9)
