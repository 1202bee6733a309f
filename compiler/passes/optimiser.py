"""The passes, in their order."""

from ..flow import cfg


def optimised(graph: cfg.Graph) -> cfg.Graph:
    return graph
