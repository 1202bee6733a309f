"""The reference interpreter, which shares nothing with the compiler."""
