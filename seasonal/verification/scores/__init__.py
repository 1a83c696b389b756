"""The families of scores. Each is written once, as a function of sums over cases."""
