"""FLAC-style explicit dynamics for geotechnical engineering."""

__version__ = "0.1.0"
