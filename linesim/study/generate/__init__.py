"""Generates random scenarios, following the experiments of the papers."""
