"""The monthly routine: issue a forecast, keep it, and roll the project on."""
