"""What a run leaves behind: rows, result folders and solution files."""
