"""From a syntax tree to a typed tree, one file per kind of construct."""
