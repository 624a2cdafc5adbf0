"""“How your table was read”: what a page shows of a reading, and how a user corrects it."""
