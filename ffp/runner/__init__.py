"""What users call: solve one instance, run a batch, or check a method."""
