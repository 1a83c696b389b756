"""From records to paired seasons."""
