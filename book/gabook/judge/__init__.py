"""From runs to estimates, and from estimates to verdicts."""
