"""Compares objectives, sequences, scenarios and numbers of utility workers."""
