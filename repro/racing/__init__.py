"""Testing any method on the papers' instances: `export` writes them, and `race` compares methods.

`instances` and `methods` say what meets what. `attempts` runs one method on one instance, in a
`sandbox`, and has the checker judge its answer. `standings` compares the costs with our bound, and
`reports` makes the summary and the performance profiles.
"""

from repro.racing.exporting import export
from repro.racing.reports import Race
from repro.racing.running import race

__all__ = ["Race", "export", "race"]
