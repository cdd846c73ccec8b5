"""Tables and histories from files as people and rigs save them."""
