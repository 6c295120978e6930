"""The methods: a file or a folder for each, and `components/` for what they share."""
