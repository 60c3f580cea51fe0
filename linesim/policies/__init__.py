"""What happens when work does not fit: one folder for each policy.

A folder's `policy.py` registers its `Policy` record, which names the other parts: `behaviour.py` for the
simulator, `recurrence.py` and `batch.py` for the evaluator, and `terms.py`, `bounds.py`, `stages.py` and
`exact.py` for the search. `shedding/` and `halting/` hold the parts that several policies share.
"""
