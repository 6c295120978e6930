"""Graph files in and out, the choice of fires, and generators."""
