"""Passes that simplify what a program computes, and leave its draws as they are."""
