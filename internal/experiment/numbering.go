package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/benchmark"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const noPlace = -1

var lastNumber = regexp.MustCompile(`0*(\d+)$`)

// instanceIndex lets a table give an instance by its name, or as papers do, by its number.
type instanceIndex struct {
	places map[string]int
	// byNumber has the whole of each benchmark that is in use, so that
	// a row for an instance that a filter has left out never passes for another set's.
	byNumber map[string][]string
}

func newInstanceIndex(instances []*pb.Instance) instanceIndex {
	index := instanceIndex{places: map[string]int{}, byNumber: map[string][]string{}}
	for place, in := range instances {
		index.places[in.Name] = place
	}

	isNumbered := map[string]bool{}
	for _, set := range benchmark.Sets() {
		entries := set.Entries()
		if !slices.ContainsFunc(entries, func(e benchmark.Entry) bool { return index.has(e.Name()) }) {
			continue
		}
		for _, entry := range entries {
			index.number(strconv.FormatInt(numberInName(entry), 10), entry.Name())
			isNumbered[entry.Name()] = true
		}
	}
	for _, in := range instances {
		if number := lastNumber.FindStringSubmatch(in.Name); number != nil && !isNumbered[in.Name] {
			index.number(number[1], in.Name)
		}
	}
	return index
}

func (x instanceIndex) number(number, name string) {
	x.byNumber[number] = append(x.byNumber[number], name)
}

func (x instanceIndex) has(name string) bool {
	_, found := x.places[name]
	return found
}

// find returns an instance's place in the experiment, or noPlace.
func (x instanceIndex) find(given string) (int, error) {
	for _, key := range []string{given, baseName(given), strings.TrimLeft(given, "0")} {
		if x.has(key) {
			return x.places[key], nil
		}
		names := x.byNumber[key]
		if !slices.ContainsFunc(names, x.has) {
			continue
		}
		if len(names) > 1 {
			return noPlace, fmt.Errorf("instance %s may be %s or %s; give its whole name", given, names[0], names[1])
		}
		return x.places[names[0]], nil
	}
	return noPlace, nil
}
