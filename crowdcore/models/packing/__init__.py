"""A crowd squeezed by a moving wall: discs with a cubic spring, and the forces between them."""
