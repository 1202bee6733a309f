"""Trusted: from checked bounds to a report, and the replay of a certificate."""
