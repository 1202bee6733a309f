"""Drops the draws whose values nothing reads, and so frees their inputs. Their costs stay."""

from ...flow import cfg
from ..groundwork.flow import Flow
from .samples import Packed


def without_dead_draws(flow: Flow) -> Flow | None:
    """Tidying drops a packed sample like any other dead assignment."""
    packed = Packed(flow)
    draws = sum(isinstance(block.terminator, cfg.Draw | cfg.Pick) for block in flow.blocks)
    if sum(map(packed.draws, packed.flow.steps())) == draws:
        return None
    return packed.unpacked(packed.flow)
