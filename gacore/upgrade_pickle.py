"""Add the points to each `Optimizer` in a pickle of release 0.2, so that later releases open it.

Run it with gacore 0.2, on the kind of processor that wrote the pickle:

    python upgrade_pickle.py OLD_FILE NEW_FILE

It calls none of your functions, and leaves the old file as it is.
"""

import sys
from pathlib import Path
from typing import Any


def keep_points(optimizer: Any) -> None:
    """Make that release's class note its points as it replays, and pickle them."""
    tell = optimizer.tell
    state = optimizer.__getstate__

    def tell_and_keep(self: Any, values: Any) -> None:
        vars(self).setdefault("points", []).append(self.ask())
        tell(self, values)

    def whole_state(self: Any) -> tuple:
        run = self._run
        now = {
            "x": run.x,
            "fun": run.fun,
            "nfev": run.nfev,
            "spent": run._spent,
            "nit": run.nit,
            "generations": run._generation,
            "gained_at": run._gained_at,
            "history": run._history,
            "ending": run.ending,
            "standard_error": None,
            "constr_nfev": 0,  # not counted then
            "batches": len(self._told),
            "batch": [] if run.batch is None else run.batch,
        }
        return *state(self), vars(self).get("points", []), now

    optimizer.tell = tell_and_keep
    optimizer.__getstate__ = whole_state


def main(paths: list[str]) -> None:
    if len(paths) != 2:
        sys.exit(__doc__)
    # Not this script's folder, but the user's, whose modules the pickle may name.
    sys.path[:] = [*sys.path[1:], ""]
    import cloudpickle
    import joblib

    from gacore import Optimizer

    old, new = map(Path, paths)
    if not hasattr(Optimizer, "_begin"):
        sys.exit("This is not gacore 0.2: run the script with the version that wrote the pickle.")
    if new.exists():
        sys.exit(f"{new} exists: choose another name.")
    keep_points(Optimizer)
    try:
        new.write_bytes(cloudpickle.dumps(joblib.load(old)))  # joblib reads plain pickles too
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    print(f"Wrote {new}")


if __name__ == "__main__":
    main(sys.argv[1:])
