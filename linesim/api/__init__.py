"""The public functions, one for each command. Each does all its work, files included, and prints nothing."""
