"""The NetworkX backend. Private."""
