"""The stages of meshing a section: ground, borders, blunting, lattice, cells, parity, smoothing."""
