"""What a study is: its records, cases, sweeps and samples, and the members that they multiply to."""

from lagrangian_gpu.study.member import Member
from lagrangian_gpu.study.reading import read_study
from lagrangian_gpu.study.study import Study

__all__ = ["Member", "Study", "read_study"]
