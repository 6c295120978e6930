"""Pictures, animations and pages of one strategy."""
