"""Many analyses at once: sweeps, Monte Carlo, batches and inverse questions."""
