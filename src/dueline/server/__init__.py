"""The local page: HTTP in front of an `app.work.planner.Planner`, the views that it sends, and the scripts."""
