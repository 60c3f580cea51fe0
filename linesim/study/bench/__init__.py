"""Runs every method on every instance with every seed, and keeps a CSV table to resume from."""
