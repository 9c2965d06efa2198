"""Element tests: any material's own kernels, driven by strain with no mesh around them."""

from lagrangian.lab.cyclic import CyclicTest, Failure, cyclic_test
from lagrangian.lab.specimen import Response, Specimen
from lagrangian.lab.strain_path import StrainTest, read_strain_path, strain_test

__all__ = [
    "CyclicTest",
    "Failure",
    "Response",
    "Specimen",
    "StrainTest",
    "cyclic_test",
    "read_strain_path",
    "strain_test",
]
