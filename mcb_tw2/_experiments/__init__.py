"""What the experiment notebooks share. Private."""
