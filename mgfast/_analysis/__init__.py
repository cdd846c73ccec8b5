"""Kept for the pickles of releases 0.1 and 0.2, which name a module in here."""
