"""Systems of equations as text, read and written."""
