"""The public functions, and what Jupyter shows."""
