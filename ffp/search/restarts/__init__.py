"""What annealing and tabu search share: where each restart begins, and which are kept."""
