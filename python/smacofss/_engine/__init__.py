"""Running the executable, and the files that pass to and from it."""
