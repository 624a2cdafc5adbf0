"""The web site and the `doems` command."""
