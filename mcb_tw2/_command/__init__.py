"""The command `mcb-tw2`. Private."""
