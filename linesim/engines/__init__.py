"""Runs a sequence through the simulator, or through the evaluator for replications, and sums up the runs."""
