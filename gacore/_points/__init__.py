"""Good points, and the measure of how evenly points are spread."""
