"""The sheets that we write, to be filled in at the bench and read again."""
