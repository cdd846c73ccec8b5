"""From a load history to loops and life: checking input, packing arrays, result objects."""
