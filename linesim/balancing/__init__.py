"""Assembly line balancing: assigning tasks, and workers who differ, to stations.

`balancer.balance` is the entry point. It solves the simple assembly line balancing problem for the fewest
stations (SALBP-1) or the shortest cycle time (SALBP-2), and the worker assignment and balancing problem
(ALWABP). `joint` balances and sequences together. A station's *load* is its set of tasks, or their total
time. A *partial line* has its first stations loaded, and the remaining tasks are *open*.
"""
