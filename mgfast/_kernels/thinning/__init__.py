"""Choosing a few weighted loops that stand for all those of a history."""
