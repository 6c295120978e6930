"""The bound from paths that share no vertex: to be unreached, a vertex needs a wall on each."""
