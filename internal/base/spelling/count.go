package spelling

import "fmt"

// Count puts a number before a noun whose plural ends in s.
func Count[T int | int64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
