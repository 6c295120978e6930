"""The methods, and the context that a method runs in."""
