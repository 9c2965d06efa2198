"""Whole analyses: a scenario, its simulation and its folder of results."""

from lagrangian.runs.recording import record
from lagrangian.runs.resuming import resume
from lagrangian.runs.running import run
from lagrangian.runs.scenario import Scenario, load_scenario

__all__ = ["Scenario", "load_scenario", "record", "resume", "run"]
