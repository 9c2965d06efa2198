"""Commands that join the `lagrangian` program through entry points."""
