"""Turns a count into a reward, whose distribution is a series. See docs/internals/counts.md."""
