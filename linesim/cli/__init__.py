"""The command line. It reads flags, calls the functions of `api`, and prints their results."""
