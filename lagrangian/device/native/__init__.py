"""The CPU path: Taichi's LLVM output, vectorised across rows and cached as machine code."""
