"""The built-in rules, each registered by its line here, as a plug-in's module registers its own.

Results list the metrics in this order. A class that is named here is public, as `linesim.Spacing` is.
"""

# isort: skip_file
# ruff: noqa: F401
import linesim.rules.even_load.rule
import linesim.rules.mix.rule
from linesim.rules.spacing.rule import Spacing as Spacing
from linesim.rules.paint.rule import Paint as Paint
from linesim.rules.level.rule import Level as Level
from linesim.rules.changeovers.rule import Changeover as Changeover
import linesim.rules.positions.rule
import linesim.rules.baseline.rule
