package benchmark

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// TestMain tells of a slip in a contributed line before any test can panic on it.
func TestMain(m *testing.M) {
	if _, err := readLarge(boundsText, bestText); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	m.Run()
}

func TestSlipsInTheBestKnownValuesNameTheirLine(t *testing.T) {
	const (
		name   = "gen_n2_t0.6_r0.25_e0.25_s1_1"
		bounds = "instance,bound,fingerprint\n" + name + ",5,f\n"
		header = "instance,objective,found_by,sequence\n"
		line   = name + ",7,X,1 0\n"
	)
	for best, want := range map[string]string{
		"\ufeff" + header + name + ",7,\"X, Y\",1 0\r\n": "<nil>",
		header + line + line:                             "best.csv:3: " + name + " has two lines",
		header:                                           "best.csv: " + name + " has no line",
		header + "other,7,X,1 0\n":                       `best.csv:2: "other" is not in the set`,
		header + name + ",7,X, Y,1 0\n":                  "best.csv:2: there are 5 fields, not 4",
		header + name + ",7.5,X,1 0\n":                   `best.csv:2: strconv.ParseInt: parsing "7.5"`,
		header + name + ",7,X,[1 0]\n":                   "best.csv:2: a sequence is job numbers",
	} {
		if _, err := readLarge(bounds, best); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v, want %s", best, err, want)
		}
	}
}
