"""What the NYSE adds to the common exchange."""
