"""The floating-point inner loops, and their compilation by LLVM."""
