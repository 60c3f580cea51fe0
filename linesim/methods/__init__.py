"""The methods that `method=` chooses from.

`builtin.py` registers the default search, the exact method and the published ones, and `custom.py` lets users
add their own. The other modules are the published methods, each as its paper gives it.
docs/reference/methods.md describes them, and docs/background/papers.md lists the papers.
"""
