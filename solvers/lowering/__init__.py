"""From a problem as stated to the network that algorithms work on."""
