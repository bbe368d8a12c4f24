"""The chapter on the combined method."""

from dataclasses import dataclass

from gabook.parameters import Common
from gacore.algorithms.combined import CloudSize


@dataclass(frozen=True)
class Parameters(Common):
    size: CloudSize
