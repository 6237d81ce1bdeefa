"""A plan by a plain dispatching rule, for a run that Ctrl-C ends before its solver is compiled."""
