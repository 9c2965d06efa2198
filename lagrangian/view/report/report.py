"""The order of the report's sections."""

from pathlib import Path

from lagrangian.results import Results
from lagrangian.results.folder import REPORT
from lagrangian.view.pages import Figure, Section, write_page
from lagrangian.view.placement import Region
from lagrangian.view.report import charts, headline, inputs, probes
from lagrangian.view.report.pictures import Pictures
from lagrangian.view.time_axis import TimeAxis
from lagrangian.view.traces import freeboard, settlement


def write_report(folder: str | Path) -> Path:
    """Write `report.html` beside a run's results, finished or not, and return its path."""
    results = Results(folder)
    axis = TimeAxis.of(results.times, results.stages)
    columns = results.probes
    sinking = settlement(results, columns) if axis else None
    clearance = freeboard(results, sinking) if sinking else None
    pictures = Pictures(results) if len(results.times) else None
    wide = not Region.around(results.header).tall
    outcome: list[Figure] = [
        *(pictures.outcome() if pictures else []),
        *(charts.own(results, axis) or charts.movement(sinking, clearance, axis, wide)),
    ]
    sections = [
        Section("Result", [*outcome, *headline.listed_results(results)]),
        Section("Mesh", pictures.meshes() if pictures else []),
        Section("Fields", pictures.fields() if pictures else []),
        Section("Earthquake", charts.earthquake(results, columns)),
        Section("Probes", probes.histories(results, columns, axis)),
        Section("Stress-strain loops", probes.loops(results, columns)),
        Section("Energy balance", charts.energy(results)),
        Section("Inputs", inputs.tables(results.header)),
        Section("Run and versions", headline.run_facts(results)),
    ]
    return write_page(
        results.path.with_name(REPORT),
        results.header.title,
        sections,
        subtitle=headline.subtitle(results),
        alert=headline.alert(results),
        cards=headline.cards(results, sinking, clearance),
        warnings=results.summary.warnings if results.summary else [],
    )
