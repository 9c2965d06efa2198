"""A study's tables, histories and report."""
