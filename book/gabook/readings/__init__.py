"""Every claim under every reading of its paper, and the search for the closest reading."""
