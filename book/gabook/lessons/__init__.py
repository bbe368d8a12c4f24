"""What the lessons share: the race, the exercises' checks and a few landscapes."""
