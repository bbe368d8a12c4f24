"""Every claim under every reading of its paper."""
