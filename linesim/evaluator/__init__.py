"""The evaluator's core: it calculates a sequence's metrics by the recurrence that its policy gives.

It never imports the simulator, so that the two can be checked against each other.
"""
