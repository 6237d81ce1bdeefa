"""What one cell or header means."""
