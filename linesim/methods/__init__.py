"""The methods that `method=` chooses from.

`builtin.py` registers them, the default search included. `exact.py` and `decomposition.py` prove optima. The
other modules are the published methods, each as its paper gives it. docs/reference/methods.md describes them,
and docs/background/papers.md lists the papers.
"""
