"""The local search behind `cut`, `anneal` and `tabu`. docs/search.md explains it."""
