"""Proofs of a bound that others can check. docs/certificate-format.md defines them."""
