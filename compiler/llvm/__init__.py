"""Machine code through LLVM, for the kernels of the explorer and of the solver."""
