"""The parts of a picture. Private."""
