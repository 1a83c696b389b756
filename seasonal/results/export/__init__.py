"""Results as data files for other programs. Each format turns a `Bundle` into the files that it would write."""
