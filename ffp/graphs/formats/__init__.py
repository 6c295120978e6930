"""One reader for each format: a source in, labels and edges out."""
