"""The notebook of release 0.2 imports this name; see `gabook.released.v02`."""

EVIDENCE = None
