"""Text and files: decoding, positions, diagnostics, numbers, imports and writing."""
