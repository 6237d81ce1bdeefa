"""Tables to a `Problem`."""
