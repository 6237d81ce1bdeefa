"""The local page: a server that holds one planner's work, and the scripts that show it."""
