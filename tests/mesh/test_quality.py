import numpy as np
import pytest

from lagrangian.mesh import Mesh, step_quality
from lagrangian.mesh.quality import corner_shares


def zone(*corners):
    return Mesh(np.array(corners, dtype=float), np.array([[0, 1, 2, len(corners) - 1]]))


def test_the_step_of_a_rectangle_follows_the_courant_limit():
    def courant(width, height):
        return (width**-2 + height**-2) ** -0.5

    quality = step_quality(zone((0, 0), (3, 0), (3, 0.5), (0, 0.5)), 2)
    assert quality == pytest.approx(courant(3, 0.5) / courant(2, 2))


def test_the_step_of_half_a_square():
    # Nodes times the summed squares of the shape functions' gradients: 4·2 for the square, 3·4 for its half.
    assert step_quality(zone((0, 0), (1, 0), (0, 1)), 1) == pytest.approx((8 / 12) ** 0.5)


@pytest.mark.parametrize(("corner", "share"), [((1, 1), 0.5), ((0.5, 0.5), 0), ((0.25, 0.25), -1)])
def test_the_corner_share_falls_through_zero_as_a_zone_turns_hollow(corner, share):
    assert corner_shares(zone((0, 0), (1, 0), corner, (0, 1))) == pytest.approx(share)
