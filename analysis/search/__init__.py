"""Finds proofs. Nothing here is trusted: each step that it proposes goes to the checker."""
