"""Registers linesim's own policies, in the order in which lists show them."""

# isort: skip_file
# ruff: noqa: F401
import linesim.policies.stop.policy
import linesim.policies.forced.policy
import linesim.policies.free.policy
import linesim.policies.side_by_side.policy
import linesim.policies.takeover.policy
import linesim.policies.andon.policy
