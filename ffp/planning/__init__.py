"""From an experiment to its runs. No processes, and no Ray."""
