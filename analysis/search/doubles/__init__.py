"""The search in double precision, for models of any size."""
