"""Station tables in text files and workbooks, in the layouts that people keep them in."""
