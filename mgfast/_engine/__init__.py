"""The walk from a history and a model to damage, and the ways to fill its vector lanes."""
