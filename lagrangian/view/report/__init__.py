"""`report.html`: a run on one page."""

from lagrangian.view.report.report import write_report

__all__ = ["write_report"]
