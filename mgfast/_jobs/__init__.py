"""Study, duty and load files, each turned into one call."""
