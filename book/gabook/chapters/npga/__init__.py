"""The neighbourhood-penalty genetic algorithm."""

from dataclasses import dataclass
from typing import Any

from gabook.parameters import Replication
from gacore._core.settings import Count, Positive, Size

NPGA, RESTARTS = "NPGA", "Plain restarts"


@dataclass(frozen=True)
class Parameters(Replication):
    size: Size
    radius: Positive
    tolerance: Positive
    max_evolutions: Count
    radii: list[Positive]

    def options(self, **changes: Any) -> dict[str, Any]:
        """The paper's algorithm, whose acceptance rule is not the library's default."""
        given = {"size": self.size, "radius": self.radius, "tolerance": self.tolerance}
        return given | {"evolutions": self.max_evolutions, "acceptance": "first"} | changes
