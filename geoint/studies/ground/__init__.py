"""Studies of transmitters on the ground, over terrain."""
