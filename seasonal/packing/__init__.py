"""A project with its data as one ZIP file, to carry to another computer or to send to a colleague."""
