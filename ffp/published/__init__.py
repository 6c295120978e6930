"""The published benchmark: fetching it, and its values as rows."""
