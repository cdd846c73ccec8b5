"""Loads in all their forms, and their cycles. Nothing here knows a material."""
