"""Planning again: an earlier plan, today's jobs and their progress give the problem of the rest."""
