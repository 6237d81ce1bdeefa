"""Tables that say when machines are open: shifts, dated calendars and downtime."""
