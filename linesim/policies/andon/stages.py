"""The stage that `andon` adds to the default search."""

from linesim.policies.halting.overload_surrogate import OVERLOAD_SURROGATE

STAGES = (OVERLOAD_SURROGATE,)
