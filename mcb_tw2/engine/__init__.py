"""The default solver. Private: use `mcb_tw2.solve`."""
