"""What every method runs in: its context and parameters, shares of time, and the registry."""
