"""One module for each method, named as the method is, with its registry entry `METHOD`."""
