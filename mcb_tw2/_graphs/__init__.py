"""From the objects that callers hold to checked arrays. Private."""
