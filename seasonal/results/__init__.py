"""The results folder: write, open and export."""
