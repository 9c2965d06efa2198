import numpy as np

from lagrangian.mesh import Mesh, boundary_groups


def two_zones(top_left=(0, 1), top_right=(2, 1), middle=(1, 0)):
    nodes = np.array([(0, 0), middle, (2, 0), top_left, (1, 1), top_right], dtype=float)
    return Mesh(nodes, np.array([[0, 1, 4, 3], [1, 2, 5, 4]]))


def listed(mesh):
    return {name: nodes.tolist() for name, nodes in boundary_groups(mesh).items()}


def test_a_block_has_four_ordered_groups_that_share_corners():
    assert listed(two_zones()) == {"base": [0, 1, 2], "left": [0, 3], "right": [2, 5], "surface": [3, 4, 5]}


def test_the_base_need_not_be_level():
    assert listed(two_zones(middle=(1, -0.7)))["base"] == [0, 1, 2]


def test_a_slope_belongs_to_the_surface():
    groups = listed(two_zones(top_left=(0.7, 1)))
    assert groups["left"] == [0]
    assert groups["surface"] == [0, 3, 4, 5]


def test_the_walls_of_a_hole_are_in_no_group():
    nodes = np.array([(x, y) for y in range(4) for x in range(4)], dtype=float)
    zones = np.array([[n, n + 1, n + 5, n + 4] for n in (0, 1, 2, 4, 6, 8, 9, 10)])
    found = np.concatenate(list(boundary_groups(Mesh(nodes, zones)).values()))
    assert set(range(16)) - set(found) == {5, 6, 9, 10}
