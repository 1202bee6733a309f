"""The release, in a module of its own, so that no file has to import the package above it."""

__version__ = "0.1.0"
