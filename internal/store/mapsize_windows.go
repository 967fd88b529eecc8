package store

// initialMapBytes leaves the size to bbolt, since Windows would grow the file to match.
func initialMapBytes() int { return 0 }
