package decimal

import "testing"

func TestParseIsExact(t *testing.T) {
	for text, want := range map[string]string{
		"12":                  "12",
		"12.0":                "12",
		"+0.250":              "0.25",
		"-.5":                 "-0.5",
		"1e3":                 "1000",
		"1.5E-3":              "0.0015",
		"-0.0":                "0",
		"007":                 "7",
		"100.":                "100",
		"9223372036854775807": "9223372036854775807",
	} {
		if got, err := Parse(text); err != nil || got.String() != want {
			t.Errorf("Parse(%q) is %v, %v; want %q", text, got, err, want)
		}
	}
}

func TestParseRefusesWhatItCannotHold(t *testing.T) {
	for _, text := range []string{"9223372036854775808", "1e19", "", ".", "1,5", "0x10", "NaN", "1e"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) is %v; want an error", text, got)
		}
	}
}

func TestScaledRoundsDownAndNeverWraps(t *testing.T) {
	for _, c := range []struct {
		number Number
		places int
		want   int64
		fits   bool
	}{
		{number: Number{Units: 125, Places: 2}, places: 3, want: 1250, fits: true},
		{number: Number{Units: 125, Places: 2}, places: 1, want: 12, fits: true},
		{number: Number{Units: -125, Places: 2}, places: 1, want: -13, fits: true},
		{number: Number{Units: 1 << 62}, places: 1, fits: false},
	} {
		if got, fits := c.number.Scaled(c.places); got != c.want || fits != c.fits {
			t.Errorf("%v at %d places is %d, %v", c.number, c.places, got, fits)
		}
	}
}
