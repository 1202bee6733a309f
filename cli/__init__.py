"""The `rpp` command."""
