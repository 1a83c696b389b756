"""One module for each command, named as the command is, with a function `command`."""
