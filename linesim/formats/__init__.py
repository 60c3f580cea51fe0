"""Reads and writes linesim's files: scenarios, tables, sequences, results and benchmark formats."""
