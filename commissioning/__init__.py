"""From the connection request to the commissioning protocol."""
