"""What a plan comes to, job by job, order by order and machine by machine. Every output starts from here."""
