"""A sweep as columns, as a spreadsheet and as a picture."""
