package timeprice

import "slices"

// nobody is the predecessor of a job that takes none of its offers.
const nobody = -1

// best returns the two lowest sums of cost and rent, and the predecessor of the lowest.
func (c *choice) best(rents []int64) (lowest, second int64, predecessor int) {
	lowest, second, predecessor = c.otherwise, c.otherwise, nobody
	for _, o := range c.offers {
		sum := o.cost + rents[o.predecessor]
		if sum < lowest {
			lowest, second, predecessor = sum, lowest, o.predecessor
		} else {
			second = min(second, sum)
		}
	}
	return lowest, second, predecessor
}

// auction returns a rent for each predecessor, at which the jobs choose different ones, by Bertsekas's method.
// Any rents that are not negative give a bound: the jobs' lowest sums, less all the rents.
func auction(choices []choice, goesOn func(work int) bool) (rents []int64, ok bool) {
	n := len(choices)
	rents = make([]int64, n+1)
	holders := slices.Repeat([]int{nobody}, n+1)
	// A job outbids by this share of the most that it would pay, which limits both the bids and the loss.
	const raiseShare = 200
	for first := range choices {
		for bidder := first; bidder != nobody; {
			c := &choices[bidder]
			lowest, second, predecessor := c.best(rents)
			if predecessor == nobody {
				break
			}
			rents[predecessor] += second - lowest + c.otherwise/raiseShare + 1
			bidder, holders[predecessor] = holders[predecessor], bidder
			if !goesOn(3 * offersPerJob) {
				return rents, false
			}
		}
	}
	return rents, true
}
