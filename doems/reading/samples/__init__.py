"""What tells the samples apart, and what was done to each: runs, times, holds and treatments."""
