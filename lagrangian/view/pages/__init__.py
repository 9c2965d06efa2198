"""The parts of an offline HTML page: its frame and style, tables, and SVG charts drawn from NumPy."""

from lagrangian.view.pages.chart import Chart
from lagrangian.view.pages.page import Card, Figure, Section, Table, write_page

__all__ = ["Card", "Chart", "Figure", "Section", "Table", "write_page"]
