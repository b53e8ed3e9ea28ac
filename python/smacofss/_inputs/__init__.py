"""What a user gives a fit, checked and written as files for the engine."""
