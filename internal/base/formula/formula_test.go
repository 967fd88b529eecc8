package formula

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

var variables = map[string]Value{"x": Number(3), "mode": Text("fast"), "level.of": Text("0.0001"), "on": Text("TRUE")}

func lookUp(name string) Value { return variables[name] }

// The values are those that R gives, with gone as NA and TRUE as 1.
func TestValuesAreThoseOfR(t *testing.T) {
	for text, want := range map[string]string{
		"1 + 2 * 3 - 4 / 8":            "6.5",
		"-2^2":                         "-4",
		"2^3^2":                        "512",
		"2**-1 * 4":                    "2",
		"-7 %% 3 * 2":                  "4",
		"7 %/% 2L":                     "3",
		"round(2.5) + round(1.26, 1)":  "3.3",
		"max(1, c(x, 2)) + trunc(-.5)": "3",
		"ceiling(1e-3) + floor(x / 2)": "2",
		`mode == "fast" && x >= 3`:     "1",
		`mode != 'fast' | x < 3`:       "0",
		`!mode %in% c("a", "b")`:       "1",
		"!x == 3 || x == 3 & x == 4":   "0",
		"x %in% 1:3 & !(x %in% -1:2)":  "1",
		"level.of == 0.0001":           "1", // R compares with "1e-04" here, which no user means
		"on == TRUE & on":              "1",
		"gone > 1":                     "NaN",
		"!(gone > 1)":                  "NaN",
		"gone > 1 | x == 3":            "1",
		"gone > 1 & x == 4":            "0",
		"gone > 1 & x == 3":            "NaN",
		"gone %in% c(1, 2)":            "0",
		"is.na(gone + 1)":              "1",
	} {
		Equal(t, text, fmt.Sprint(Must(Parse(text))(t).Evaluate(lookUp).Number()), want)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"x = 3":                         "write == to compare",
		`mode == "fast`:                 "a quote is not closed",
		"x >":                           "ends too soon",
		"(x > 1":                        "ends too soon",
		"x 3":                           "did not expect 3",
		"x == c(1, 2)":                  "can only follow %in%",
		"c(1) + 1":                      "can only follow %in%",
		"flor(x)":                       `did you mean "floor"`,
		"abs(1, 2)":                     "at most 1 argument",
		"x %in% 1:x":                    "must be numbers",
		"x %in% 1:1e9":                  "at most 1000",
		"x $ y":                         "cannot read",
		strings.Repeat("(", maxBytes+1): "at most 10000 characters",
	} {
		_, err := Parse(text)
		Fails(t, err, want)
	}
}
