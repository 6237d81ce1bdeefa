"""Plans out to files, and back in."""
