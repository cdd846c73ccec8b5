"""Material, control and options, checked and packed. Nothing here knows a history."""
