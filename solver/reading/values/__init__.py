"""One cell's text to a value: words, numbers, lengths, sizes, container numbers and ports."""
