"""A run's folder: writing it safely and reading it as arrays."""

from lagrangian.results.folder import claim_folder
from lagrangian.results.header import Header
from lagrangian.results.reader import Results
from lagrangian.results.summary import Summary
from lagrangian.results.writer import ResultsWriter

__all__ = ["Header", "Results", "ResultsWriter", "Summary", "claim_folder"]
