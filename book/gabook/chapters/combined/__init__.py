"""The chapter on the combined method."""

from dataclasses import dataclass

from gabook.parameters import Common
from gacore._combined.search import PopulationSize


@dataclass(frozen=True)
class Parameters(Common):
    size: PopulationSize
