"""`ffp tune`. docs/tuning.md explains it."""
