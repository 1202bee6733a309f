"""Trusted: from proofs about a program's body and its count to claims about the program."""
