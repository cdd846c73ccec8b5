"""The public functions that give a life at one point, and their results."""
