"""Results as files for other programs. A user's names stay text in each of them."""
