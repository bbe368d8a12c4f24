EVIDENCE = None  # the notebook of release 0.2 imports this name; see `gabook.released.v02`
