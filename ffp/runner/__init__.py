"""From an experiment to planned runs, to Ray actors, to rows."""
