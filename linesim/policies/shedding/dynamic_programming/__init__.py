"""Dynamic programming over the counts of the models that have been launched, which often proves the optimum.

The counts after each position are a layer of a graph, and a sequence is a path through it. A backward pass
finds lower bounds on the cost of the rest of a path. A forward pass uses them to discard partial sequences.
"""
