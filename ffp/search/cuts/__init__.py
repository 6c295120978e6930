"""The search for a strategy's shape: minimum cuts that can be built before the fire arrives."""
