import numpy as np
import pytest

from lagrangian.errors import InputError
from lagrangian.mesh.quality import corner_shares
from lagrangian.mesh.readers import tidying
from lagrangian.mesh.readers.listing import Listing

# 3 4 5
# 0 1 2
STRIP = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)]
LEFT, RIGHT = (0, 1, 4, 3), (1, 2, 5, 4)


def tidied(points, zones, **groups):
    listing = Listing([(x, y, 0) for x, y in points], **groups)
    for nodes in zones:
        listing.add_zone(nodes, 3 if len(nodes) in (3, 6) else 4)
    return tidying.tidy(listing, 1.0)


@pytest.mark.parametrize(
    ("points", "zones", "note"),
    [
        (STRIP, [LEFT, RIGHT], "all zones are in the group 'soil'"),
        (STRIP, [LEFT, RIGHT[::-1]], "1 of the zones ran clockwise"),
        (STRIP, [LEFT, RIGHT, (4, 5, 2, 1)], "1 of the zones were repeats"),
        (STRIP, [LEFT, RIGHT, (0, 1, 1, 0)], "1 of the zones had no area"),
        ([*STRIP, (9, 9)], [LEFT, RIGHT], "1 of the nodes had no zone"),
        ([*STRIP, (1, 0), (1 + 1e-7, 1)], [LEFT, (6, 2, 5, 7)], "2 of the nodes lay on others"),
        ([*STRIP, (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)], [(*LEFT, 6, 7, 8, 9), RIGHT], "reduced"),
    ],
)
def test_each_repair_gives_the_clean_mesh_and_a_note(points, zones, note):
    mesh = tidied(points, zones)
    assert mesh.nodes.tolist() == [list(point) for point in STRIP]
    assert mesh.areas.tolist() == [1, 1]
    assert mesh.groups["soil"].tolist() == [0, 1]
    assert any(note in each for each in mesh.notes)


def test_a_repeated_zone_keeps_the_groups_of_all_its_copies():
    mesh = tidied(STRIP, [LEFT, LEFT, RIGHT], groups={"a": [0], "b": [1, 2]})
    assert {name: zones.tolist() for name, zones in mesh.groups.items()} == {"a": [0], "b": [0, 1]}


def test_a_node_group_in_the_file_wins_over_the_found_one():
    assert tidied(STRIP, [LEFT, RIGHT], node_groups={"base": [1]}).node_groups["base"].tolist() == [1]


@pytest.mark.parametrize("triangle", [(1, 2, 4), (1, 4, 2), (1, 1, 2, 4), (4, 2, 2, 1), (1, 2, 4, 1)])
def test_a_few_triangles_stay_and_repeat_their_third_node(triangle):
    mesh = tidied(STRIP[:5], [LEFT, triangle])
    assert mesh.triangles.tolist() == [False, True]
    assert mesh.areas.tolist() == [1, 0.5]


def test_a_mesh_of_mostly_triangles_is_split_with_its_groups():
    groups = {"groups": {"a": [0], "b": [1, 2]}, "node_groups": {"corner": [1, 2, 5], "all": list(range(6))}}
    mesh = tidied(STRIP, [LEFT, (1, 2, 5), (1, 5, 4)], **groups)
    assert len(mesh.zones) == 4 + 3 + 3 and not mesh.triangles.any()
    assert corner_shares(mesh).min() > 0.2
    assert [mesh.areas[mesh.groups[name]].sum() for name in "ab"] == pytest.approx([1, 1])
    corner = mesh.nodes[mesh.node_groups["corner"]]
    assert sorted(corner.tolist()) == [[1, 0], [1.5, 0], [2, 0], [2, 0.5], [2, 1]]
    assert len(mesh.outline()[0]) == 12
    assert "split into 10 quadrilaterals" in mesh.notes[0]


def test_a_node_group_over_an_area_gains_the_new_nodes_inside_it():
    points = [(0, 0), (2, 0), (1, 2), (1, 1)]
    mesh = tidied(points, [(0, 1, 3), (1, 2, 3), (2, 0, 3)], node_groups={"all": [0, 1, 2, 3]})
    assert len(mesh.node_groups["all"]) == len(mesh.nodes) == 13


def test_a_hollow_quadrilateral_is_cut_in_two():
    mesh = tidied([*STRIP[:5], (1.2, 0.3), (-1, 0), (-1, 1)], [LEFT, RIGHT, (6, 0, 3, 7)])
    np.testing.assert_allclose(sorted(mesh.areas), [0.1, 0.15, 1, 1])


def test_a_mesh_in_the_x_z_plane_has_z_up():
    mesh = tidying.tidy(Listing([(x, 7, z) for x, z in STRIP], [LEFT, RIGHT]), 1.0)
    assert mesh.nodes[5].tolist() == [2, 1]


@pytest.mark.parametrize(
    ("points", "zones", "message"),
    [
        (STRIP, [], "no triangles or quadrilaterals"),
        (STRIP, [(0, 1, 3, 4)], r"near \(0.5, 0.5\) is flat or twisted"),
        ([(0, 0), (3, 0), (0, 1), (1, 1)], [(0, 1, 2, 3)], "twisted"),
        (STRIP, [LEFT, (0, 1, 5)], "overlap"),
        ([*STRIP, (0.5, 0.5), (2, 0.5), (2, 0.9)], [LEFT, (6, 7, 8)], "overlap"),
        ([*STRIP, (1, 0.5), (2, 0.5)], [LEFT, (1, 2, 7, 6), (6, 7, 5, 4)], r"\(1, 0.5\) lies on the edge"),
        ([*STRIP, (5, 0), (6, 0), (5, 1)], [LEFT, (6, 7, 8)], "2 separate pieces"),
        ([(np.nan, 0), *STRIP[1:]], [LEFT], "not a number"),
    ],
)
def test_a_mesh_that_would_run_wrongly_is_refused(points, zones, message):
    with pytest.raises(InputError, match=message):
        tidied(points, zones)


def test_the_zone_limit_counts_the_split_triangles(monkeypatch):
    monkeypatch.setattr(tidying, "MAX_ZONES", 5)
    with pytest.raises(InputError, match="6 zones, and the limit is 5"):
        tidied(STRIP, [(0, 1, 4), (0, 4, 3)])
