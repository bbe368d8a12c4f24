"""The default problem: fit a bell curve to NIST's data set Eckerle4."""

import numpy as np

from gabook.files import DATA, read_table

_COLUMNS = ("wavelength", "transmittance")
_measured = read_table(DATA / "nist" / "eckerle4.csv", list(_COLUMNS), _COLUMNS)
_certified = read_table(DATA / "nist" / "eckerle4-certified.csv", ["name", "value"], ("value",))

WAVELENGTH, TRANSMITTANCE = (_measured[name].to_numpy() for name in _COLUMNS)
CERTIFIED_POINT = _certified.set_index("name").value[["b1", "b2", "b3"]].to_numpy()
CERTIFIED_SUM = float(_certified.set_index("name").value["residual sum of squares"])
BOUNDS = [[0.0, 10.0], [1.0, 20.0], [400.0, 500.0]]  # ours; they hold both of NIST's starts
TOLERANCE = 1e-6  # a run succeeds within this share of the certified sum


def model(b: np.ndarray, wavelength: np.ndarray) -> np.ndarray:
    return b[0] / b[1] * np.exp(-0.5 * ((wavelength - b[2]) / b[1]) ** 2)


def residual_sum(b: np.ndarray) -> float:
    residuals = model(b, WAVELENGTH) - TRANSMITTANCE
    return residuals @ residuals
