"""linesim imports this module when it starts, and the calls below add to it."""

import linesim
from linesim_example import gaps, rework
from linesim_example.swaps import model_changes, swaps

linesim.register_metric("model_changes", model_changes, meaning="Changes from one model to another")
linesim.register_method("swaps", swaps)
linesim.register_rule(gaps.RULE)
linesim.register_policy(rework.POLICY)
