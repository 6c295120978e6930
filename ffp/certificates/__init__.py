"""Certificates: proofs of a bound that others can check. docs/certificates.md has the format."""
