"""Evaluates many sequences, or many replications of one, side by side in the lanes of SIMD vectors."""
