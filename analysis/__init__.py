"""The search for proofs, and the report of what the checker accepted."""
