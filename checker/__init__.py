"""The trusted core: proof rules, the claims they support, and the certificate format."""
