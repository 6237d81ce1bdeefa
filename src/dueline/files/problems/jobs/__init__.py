"""The table of jobs and their routing: its columns, its steps and each job's values."""
