"""Runs independent tasks on other processes or machines. `executor.run_tasks` is the entry point."""
