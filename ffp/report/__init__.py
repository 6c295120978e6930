"""Tables, statistics, figures and pictures of a strategy."""
