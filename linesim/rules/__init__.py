"""What a sequence pays for or must keep to, whatever the policy. Each rule has one folder.

| File | Holds |
|---|---|
| `rule.py` | The `Rule` records, which name the other parts. Only `builtin.py` imports it. |
| `keys.py` | The key under `rules`, its checks, and its place in a workbook |
| `measure.py` | The metrics of a sequence, and its faults in words |
| `terms.py` | What the search prices a move by |
| `bounds.py` | Lower bounds, and proofs that no sequence is feasible |
| `exact.py` | The integer model |
| `chart.py` | The rows in the sequence plot |
| `recount.py` | A second count for `validate`, which shares no code with `measure.py` |
"""
