"""What the library returns (a scored sequence, a search's result, a trace), and the files written from it."""
