"""`stop`: the conveyor waits until the worker has finished.

With a cycle of 10 and a window of 12, a unit that needs 15 stops the line for 3.
"""
