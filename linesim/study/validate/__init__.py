"""Checks the evaluator and the simulator against each other."""
