"""Steps 5 and 6: the skill and the forecast. These modules are imported only once there are results."""
