"""One reader for users' tables: bytes → rows of cells → header and columns → experiments."""
