"""Steps, calendars, setups by machine, fees and fixed jobs: a plan is a list of jobs, and a machine for each."""
