"""The probability of an earthquake in a window of years. Start with `equations`, and then `table`."""
