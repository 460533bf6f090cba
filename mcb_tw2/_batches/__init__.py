"""Solving collections of graphs. Private."""
