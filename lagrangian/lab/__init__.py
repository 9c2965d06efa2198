"""Element tests: any material's own kernels, driven by strain with no mesh around them."""

from lagrangian.lab.specimen import Response, Specimen

__all__ = ["Response", "Specimen"]
