"""Each module registers its cases with `case`."""
