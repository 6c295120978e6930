"""One run under its limits, in a process that can be killed. No Ray."""
