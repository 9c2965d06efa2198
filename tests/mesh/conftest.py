from pathlib import Path

import numpy as np
import pytest

from lagrangian.mesh import Layer, Region, read_mesh


def seeded_section(seed):
    """Arguments for `mesh_section`: a dike with berms and steep faces on thin, sloping and ending layers."""
    rng = np.random.default_rng(seed)
    size = rng.choice([1.0, 1.5, 2.0, 2.5])
    height = rng.uniform(3, 9)

    def flank():
        run, level, points = rng.uniform(2, 5), height, []
        points.append((run, level))
        for lower in [*([height * rng.uniform(0.35, 0.6)] * (rng.random() < 0.4)), 0.0]:
            run += (level - lower) * rng.choice([0, 0.2, 0.5, 1, 1.5, 2, 2, 3, rng.uniform(0.1, 4)])
            points.append((run, level := lower))
            run += rng.uniform(2, 4)
            points.append((run, level))
        return points[:-1]

    left, right = flank(), flank()
    x0, x1 = -left[-1][0] - rng.uniform(10, 25), right[-1][0] + rng.uniform(10, 25)
    surface = [(x0, 0), *((-x, y) for x, y in left[::-1]), *right, (x1, rng.choice([0, 0, 0.8]))]
    layers = [Layer("fill", 0.0)]
    x, level = np.array([x0, x1]), np.zeros(2)
    count = rng.integers(2, 6)
    for number in range(count):
        kind = rng.choice(["level", "thin", "uneven", *(["wedge", "lens"] * int(number < count - 1))])
        knots = np.concatenate([[x0], np.sort(rng.uniform(x0 + 3, x1 - 3, 3)), [x1]])
        thickness = {
            "level": np.full(5, rng.uniform(size, 7)),
            "thin": np.full(5, size * rng.uniform(0.5, 0.8)),
            "uneven": rng.uniform(0.5 * size, 6, 5),
            "wedge": (np.array([0, 0, 1, 1, 1]) * rng.uniform(0.6 * size, 5))[:: rng.choice([1, -1])],
            "lens": np.array([0, 0, 1, 0, 0]) * rng.uniform(size, 4),
        }[kind]
        if np.ptp(thickness):
            knots[1:4] = np.linspace(x0, x1, 5)[1:4] + (knots[1:4] - knots[2]) * 0.2 + rng.uniform(-4, 4)
        joined = np.union1d(x, knots) if np.ptp(thickness) else x
        x, level = joined, np.interp(joined, x, level) - np.interp(joined, knots, thickness)
        layers.append(Layer(f"{kind} {number}", np.column_stack([x, level])))
    regions = []
    if rng.random() < 0.35:
        start, width, depth = rng.uniform(x0 + 4, x1 - 14), rng.uniform(size, 8), rng.uniform(size, 6)
        slant = rng.choice([0, 0, 0.3 * width])
        corners = [(start, 0), (start + slant, -depth), (start + width, -depth), (start + width, 0)]
        regions.append(Region("block", corners))
    lines = [[(x0, rng.uniform(-3, 0)), (0, rng.uniform(-1, 2)), (x1, rng.uniform(-3, 0))]] * (seed % 2)
    return {"surface": surface, "layers": layers, "zone_size": size, "regions": regions, "lines": lines}


@pytest.fixture
def random_section():
    return seeded_section


def rough_section(seed):
    """A noisy survey over layers that crop out and thin to nothing, with polygons at any angle."""
    rng = np.random.default_rng([1, seed])
    half = rng.uniform(25, 45)
    x = np.sort([-half, *rng.uniform(-half, half, rng.choice([4, 10, 40])), half])
    dike = np.interp(x, [-rng.uniform(10, 20), -3, 3, rng.uniform(5, 20)], [0.5, 6, 6, 0])
    y = dike + rng.normal(0, 3 / len(x), len(x))
    knots = np.linspace(-half, half, rng.choice([2, 3, 5, 9]))
    level, layers, regions = rng.uniform(-2, 2, len(knots)), [], []
    for number in range(rng.integers(1, 5)):
        layers.append(Layer(f"soil {number}", np.column_stack([knots, level])))
        level = level - np.maximum(0, rng.uniform(-1.5, 5, len(knots)))
    layers.append(Layer("deep", min(level.min(), y.min(), -6) - rng.uniform(2, 6)))
    for number in range(rng.integers(0, 3)):
        angles = np.linspace(0, 2 * np.pi, rng.integers(3, 7), endpoint=False) + rng.uniform(0, 6)
        centre = rng.uniform(8 - half, half - 8), rng.uniform(-4, -2)
        ring = centre + rng.uniform(2, 3.5) * np.column_stack([np.cos(angles), np.sin(angles)])
        regions.append(Region(f"block {number}", ring))
    size = rng.choice([1.5, 2.0, 3.0])
    return {"surface": np.column_stack([x, y]), "layers": layers, "zone_size": size, "regions": regions}


@pytest.fixture
def random_rough_section():
    return rough_section


@pytest.fixture
def read(tmp_path):
    """Read a mesh from text or bytes."""

    def read_content(content, **options):
        path = tmp_path / "mesh.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_mesh(path, **options)

    return read_content


@pytest.fixture
def sample():
    """The text of a small file. Each holds sand on 0 < x < 2 and clay on 2 < x < 3, from y = 0 to 1."""
    return lambda name: (Path(__file__).parent / "samples" / name).read_text(encoding="utf-8")
