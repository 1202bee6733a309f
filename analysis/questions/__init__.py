"""Trusted: from a question to the expression that answers it, and the systems that this needs."""
