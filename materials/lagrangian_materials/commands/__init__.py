"""Commands that the materials add to `lagrangian`."""
