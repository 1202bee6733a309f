"""Weighted context-free grammars: their dialects, and the problem that one poses."""
