"""Rows that run steps ahead of others end exactly as if every phase had been finished in turn."""

import numpy as np
import pytest

from lagrangian import Device
from lagrangian.device import Kernel, Layout, Site, Span, Sweep, func
from lagrangian.device.native import ordering
from lagrangian.device.native.program import NativeProgram

ROWS, STEPS, PRIME = 16 * 200, 75, 8191


@func
def send(site: Site) -> None:
    link = site.links.at(site.block, site.lane)
    link.value = (site.nodes.row(link.first).value + 2 * site.nodes.row(link.second).value) % PRIME


@func
def receive(site: Site) -> None:
    node = site.nodes.at(site.block, site.lane)
    node.value = (
        site.links.at(site.block, site.lane).value + site.links.row(node.far).value + site.step
    ) % PRIME


def chain(reach, is_ring, tangles):
    """For each link, the node that it joins to its own: one within `reach`, but for some `tangles`."""
    random, far = np.random.default_rng(reach), np.arange(ROWS)
    for start in range(0, ROWS - reach + 1, reach // 2):
        random.shuffle(far[start : start + reach])
    pairs = random.choice(ROWS, (2, tangles), replace=False)
    far[pairs] = far[pairs[::-1]]
    return np.roll(far, 3 * is_ring)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(
    ("reach", "is_ring", "tangles"),
    [(4, False, 0), (10, True, 0), (40, False, 0), (6, True, 1), (6, False, 30)],
)
def test_wavefronts_end_as_single_steps_do(monkeypatch, threads, reach, is_ring, tangles):
    monkeypatch.setattr(ordering, "_LEAST_PLACES", 0)
    own, far = np.arange(ROWS), chain(reach, is_ring, tangles)
    links, nodes = (Device().table(Layout.of(names), ROWS) for names in ("first second value", "far value"))
    links["first"], links["second"], nodes["far"], nodes["value"] = own, far, np.argsort(far), own
    tables, blocks = {"links": links, "nodes": nodes}, ROWS // 16
    phases = [
        [Sweep([Kernel(send, tables)], [Span(0, 0, blocks, np.stack([own, far], axis=1))])],
        [Sweep([Kernel(receive, tables, simd=False)], [Span(0, 0, blocks, own[:, None])])],
    ]
    program = NativeProgram(phases, "f32", threads)
    program.run([STEPS])
    assert program._members[0].for_many_steps.depth > 1 or (tangles and threads > 1)

    expected = own
    for step in range(STEPS):
        sent = (expected + 2 * expected[far]) % PRIME
        expected = (sent + sent[np.argsort(far)] + step) % PRIME
    np.testing.assert_array_equal(nodes["value"], expected)
