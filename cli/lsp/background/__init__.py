"""The analysis of an open file, in a child process."""
