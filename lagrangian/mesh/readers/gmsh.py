"""Gmsh files (.msh), versions 2.2 and 4.1, as text or binary, through meshio."""

import contextlib
import io
import re
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from lagrangian.arrays import Ints
from lagrangian.errors import InputError
from lagrangian.mesh.readers.listing import CUT, SOLID, Listing

MAX_TAG = 20_000_000
_DAMAGED = "the Gmsh file is damaged or of an unknown version; export it again as version 2.2 or 4.1, ASCII"
_ENTITIES = re.compile(rb"\$Entities\n(.*?)\$EndEntities\n", re.DOTALL)
_NAME = re.compile(rb'^(\d)[ \t]+(\d+)[ \t]+"?(.*?)"?\s*$', re.MULTILINE)


def read_gmsh_text(text: str) -> Listing:
    """As `read_gmsh`, forgiving the blank lines and indents that meshio does not."""
    lines = (line.strip() for line in text[text.index("$MeshFormat") :].split("\n"))
    return read_gmsh("".join(f"{line}\n" for line in lines if line).encode())


def read_gmsh(content: bytes) -> Listing:
    """Physical surfaces become groups, and physical curves and points node groups."""
    if b"$EndElements" not in content:
        raise InputError(f"there is no $EndElements, so {CUT}")
    names = {
        (int(dimension), int(tag)): name.decode(errors="replace")
        for dimension, tag, name in _NAME.findall(_section(content, b"PhysicalNames"))
    }
    try:
        content, physical = _take_entities(content)
        mesh = _through_meshio(content)
    except InputError:
        raise
    except Exception:  # meshio lets out whatever the damage causes
        raise InputError(_DAMAGED) from None

    listing = Listing(points=mesh.points.tolist())
    for number, block in enumerate(mesh.cells):
        if block.dim == 3:
            raise InputError(SOLID)
        if block.data.min(initial=0) < 0:
            raise InputError("an element uses a node that is never defined; export the mesh again")
        members, groups = block.data, listing.node_groups
        if block.dim == 2:
            corners = 3 if block.type.startswith("triangle") else 4
            members = np.array([listing.add_zone(nodes, corners) for nodes in block.data.tolist()])
            groups = listing.groups
        for tag, rows in _tagged(mesh, number, physical).items():
            groups[names.get((block.dim, tag)) or str(tag)] += members[rows].ravel().tolist()
    return listing


def _section(content: bytes, name: bytes) -> bytes:
    return content.partition(b"$" + name)[2].partition(b"$End" + name)[0]


def _take_entities(content: bytes) -> tuple[bytes, dict[tuple[int, int], list[int]]]:
    """The file without its entities, and each entity's physical tags.

    meshio keeps only an entity's first tag, and fails if some entities have none.
    """
    found = _ENTITIES.search(content)
    if not found or _section(content, b"MeshFormat").split()[:2] != [b"4.1", b"0"]:
        return content, {}
    counts, *rows = (line.split() for line in found[1].splitlines())
    physical = {}
    dimensions = (dimension for dimension, count in enumerate(counts) for _ in range(int(count)))
    for dimension, row in zip(dimensions, rows, strict=True):
        count, *tags = map(int, row[7 if dimension else 4 :])
        physical[dimension, int(row[0])] = [abs(tag) for tag in tags[:count]]
    return content[: found.start()] + content[found.end() :], physical


def _through_meshio(content: bytes) -> Any:
    import meshio

    _check_counts(content)
    # meshio needs a real file, and prints its doubts.
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.redirect_stderr(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        copy = Path(folder) / "mesh.msh"
        copy.write_bytes(content)
        return meshio.gmsh.read(copy)


def _check_counts(content: bytes) -> None:
    """meshio trusts counts and tags: it skips lines beyond a count, and allocates up to the highest tag."""
    version, binary, width = _section(content, b"MeshFormat").split()[:3]
    if version != b"4.1" and not version.startswith(b"2"):
        raise InputError(_DAMAGED)
    for name in (b"Nodes", b"Elements"):
        section = _section(content, name)[1:]
        if binary != b"0" and version == b"4.1":
            numbers = np.frombuffer(section, f"u{int(width)}", 4).tolist()
        elif binary != b"0":
            numbers = [int(section.partition(b"\n")[0])]
        else:
            numbers = _whole_numbers(section, name, version == b"4.1")
        # Only a partition's tag, among the elements of version 2, may be negative.
        if max(numbers) > MAX_TAG or (min(numbers) < 0 and (name == b"Nodes" or version == b"4.1")):
            raise InputError(f"${name.decode()} has a number outside 1 to {MAX_TAG:,}; renumber the mesh")


def _whole_numbers(section: bytes, name: bytes, in_blocks: bool) -> list[int]:
    """The counts and tags of a text section, once its heading is seen to match its length."""
    heading, *rows = (line.split() for line in section.splitlines())
    counts = [int(word) for word in heading]
    expected = counts[0] + counts[1] * (2 if name == b"Nodes" else 1) if in_blocks else counts[0]
    if len(rows) != expected:
        raise InputError(
            f"${name.decode()} has {len(rows)} lines where its heading calls for {expected}; "
            "export the mesh again"
        )
    if name == b"Nodes" and in_blocks:
        rows = [row for row in rows if len(row) != 3]
    elif name == b"Nodes":
        rows = [[tag] for tag, _, _, _ in rows]
    return counts + [int(word) for row in rows for word in row]


def _tagged(mesh: Any, number: int, physical: dict[tuple[int, int], list[int]]) -> dict[int, list[int]]:
    """For each physical tag, its rows in one block of elements."""
    block = mesh.cells[number]
    tags: list[Ints] | None = mesh.cell_data.get("gmsh:geometrical" if physical else "gmsh:physical")
    rows: dict[int, list[int]] = defaultdict(list)
    for row, tag in enumerate(tags[number].tolist() if tags else ()):
        for each in physical.get((block.dim, tag), ()) if physical else [tag] * (tag != 0):
            rows[each].append(row)
    for name, (tag, _) in mesh.field_data.items():
        if name in mesh.cell_sets and len(mesh.cell_sets[name][number]):
            rows[int(tag)] = mesh.cell_sets[name][number].tolist()
    return rows
