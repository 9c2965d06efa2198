"""A simulation in the middle of shaking, as plain facts and arrays, and back again."""

import sys
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lagrangian.device import Device, Layout, Table
from lagrangian.errors import InputError
from lagrangian.mesh import Mesh
from lagrangian.model import Earthquake, Model, Shaking, material_from
from lagrangian.model.conditions import condition_data, condition_from
from lagrangian.model.water import as_line
from lagrangian.motion import Motion
from lagrangian.solver.attachment import Attachment
from lagrangian.solver.body import Body
from lagrangian.solver.dynamics import Quake
from lagrangian.solver.gauges import Gauge
from lagrangian.solver.piece import Element
from lagrangian.solver.simulation import Simulation

Facts = dict[str, Any]
Arrays = Mapping[str, NDArray[Any]]

_SIMULATION_FACTS = (
    "time",
    "stage",
    "was_shaken",
    "warnings",
    "findings",
    "steps",
    "solve_seconds",
    "step_limit",
)
_SIMULATION_ARRAYS = ("positions", "displacement", "velocity", "reactions")
_BODY_ARRAYS = ("density", "active", "pore_pressure", "steady_pressure", "vertical", "moved")
_QUAKE_FACTS = (
    "start_time",
    "elapsed",
    "dt",
    "first_dt",
    "is_primed",
    "has_supports",
    "largest_energy",
    "largest_imbalance",
)


def _tables(quake: Quake) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for number, piece in enumerate(quake.assembly.pieces):
        if not isinstance(piece, Gauge):
            own = piece.tables | ({"forces": piece.forces} if isinstance(piece, Element) else {})
            tables |= {f"piece{number}.{name}": table for name, table in own.items()}
    return tables


def _body_state(body: Body, prefix: str, arrays: dict[str, NDArray[Any]]) -> Facts:
    own = {"nodes": body.mesh.nodes, "zones": body.mesh.zones, "soil": body.soil}
    own |= {name: getattr(body, name) for name in _BODY_ARRAYS}
    own |= {f"part{number}": part.numbers for number, part in enumerate(body.parts)}
    arrays.update({prefix + name: values for name, values in own.items()})
    return {
        "materials": [m.plain() for m in body.materials],
        "parts": len(body.parts),
        "first": body.first_node,
    }


def _body_from(facts: Facts, prefix: str, arrays: Arrays, mesh: Mesh | None, simulation: Simulation) -> Body:
    mesh = mesh or Mesh(arrays[prefix + "nodes"], arrays[prefix + "zones"])
    materials, soil = [material_from(data) for data in facts["materials"]], arrays[prefix + "soil"]
    body = Body(mesh, materials, soil, simulation.device, simulation.model.axisymmetric, facts["first"])
    vars(body).update({name: arrays[prefix + name] for name in _BODY_ARRAYS})
    for number in range(facts["parts"]):
        zones = arrays[f"{prefix}part{number}"]
        body.add_part(materials[soil[zones[0]]].law(), zones)
    return body


def state_of(simulation: Simulation, quake: Quake) -> tuple[Facts, Arrays]:
    """All that is needed to go on bit for bit. The arrays are not copies."""
    mesh, device, tables = simulation.model.mesh, simulation.device, _tables(quake)
    arrays = {name: getattr(simulation, name) for name in _SIMULATION_ARRAYS}
    arrays |= {"start_displacement": quake.start_displacement, "last_readings": quake.probes.last}
    for name, table in tables.items():
        table.fetch()
        arrays[name] = table.flat
    motions = {}
    for name in ("motion", "vertical"):
        if (motion := getattr(quake.earthquake, name)) is not None:
            arrays[name] = motion.acceleration
            motions[name] = {"dt": motion.dt, "name": motion.name, "synthetic": motion.synthetic}
    attached = {}
    for key, attachment in simulation.attachments.items():
        known, own = attachment.state()
        attached[key] = {
            "module": type(attachment).__module__,
            "kind": type(attachment).__name__,
            "facts": known,
        }
        arrays |= {f"{key}:{name}": values for name, values in own.items()}
    bodies = enumerate([simulation.body, *simulation.columns])
    facts = {
        "simulation": {name: getattr(simulation, name) for name in _SIMULATION_FACTS},
        "quake": {name: getattr(quake, name) for name in _QUAKE_FACTS},
        "first_kinetic": quake.energy.first_kinetic,
        "device": {"arch": device.arch, "precision": device.precision, "threads": device.threads},
        "model": simulation.model.plain(),
        "groups": mesh.groups,
        "node_groups": mesh.node_groups,
        "conditions": [condition_data(condition) for condition in simulation.conditions],
        "water_table": simulation.water_table,
        "shaking": Shaking(
            **{name: getattr(quake.earthquake.shaking, name) for name in Shaking.model_fields}
        ).plain(),
        "motions": motions,
        "attachments": attached,
        "bodies": [_body_state(body, f"body{number}.", arrays) for number, body in bodies],
        "layouts": {name: [table.layout.columns, table.layout.lanes] for name, table in tables.items()},
    }
    return facts, arrays


def simulation_from(facts: Facts, arrays: Arrays, device: Device | None = None) -> Simulation:
    """The inverse of `state_of`, on the same device unless another is given."""
    groups, node_groups = (
        {name: np.array(members, dtype=np.int64) for name, members in facts[kind].items()}
        for kind in ("groups", "node_groups")
    )
    mesh = Mesh(arrays["body0.nodes"], arrays["body0.zones"], groups, node_groups)
    simulation = Simulation(Model(mesh=mesh, **facts["model"]), device or Device(**facts["device"]))
    vars(simulation).update(facts["simulation"], **{name: arrays[name] for name in _SIMULATION_ARRAYS})
    simulation.conditions = [condition_from(data) for data in facts["conditions"]]
    simulation.water_table = facts["water_table"] and as_line(facts["water_table"])
    simulation.body, *simulation.columns = (
        _body_from(body, f"body{number}.", arrays, None if number else mesh, simulation)
        for number, body in enumerate(facts["bodies"])
    )
    for key, attached in facts["attachments"].items():
        own = {name.removeprefix(f"{key}:"): arrays[name] for name in arrays if name.startswith(f"{key}:")}
        simulation.attachments[key] = _attachment_kind(attached).from_state(
            simulation, attached["facts"], own
        )
    motions = {name: Motion(arrays[name], **known) for name, known in facts["motions"].items()}
    quake = Quake(
        simulation, Earthquake(motions.get("motion"), Shaking(**facts["shaking"]), motions.get("vertical"))
    )
    for name, table in _tables(quake).items():
        columns, lanes = facts["layouts"][name]
        _fill(table, Layout(tuple(map(tuple, columns)), lanes), arrays[name])
    vars(quake).update(facts["quake"], start_displacement=arrays["start_displacement"])
    quake.probes.last, quake.energy.first_kinetic = arrays["last_readings"], facts["first_kinetic"]
    simulation.quake = quake
    return simulation


def _attachment_kind(attached: Facts) -> type[Attachment]:
    """A file may name this package's modules, but cannot have any other imported."""
    name = attached["module"]
    module = import_module(name) if name.startswith("lagrangian.") else sys.modules.get(name)
    kind = getattr(module, attached["kind"], None)
    if not (isinstance(kind, type) and issubclass(kind, Attachment)):
        raise InputError(f"this checkpoint needs {name}.{attached['kind']}; import it and resume from Python")
    return kind


def _fill(table: Table, layout: Layout, flat: NDArray[Any]) -> None:
    """By column names, so that a table may gain columns or change their order between releases."""
    if layout == table.layout:
        table.restore(flat)
        return
    stored = Table(layout, table.rows, flat.dtype.type)
    stored.restore(flat)
    for name in layout.places.keys() & table.layout.places.keys():
        table[name] = stored[name]
