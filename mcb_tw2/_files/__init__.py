"""The file readers. Private: use `mcb_tw2.read_graph`."""
