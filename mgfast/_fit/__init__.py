"""From test data to a material."""
