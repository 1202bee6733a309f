"""Trusted: what `rpp verify` does with a certificate."""
