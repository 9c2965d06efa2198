"""Thin commands over the public API, one to a file."""
