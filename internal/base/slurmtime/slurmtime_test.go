package slurmtime

import (
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestEveryFormOfTheManual(t *testing.T) {
	limits := map[string]string{
		"90": "1h30m0s", "1:30": "1m30s", "1:30:05": "1h30m5s", "1-2": "26h0m0s", "1-2:03": "26h3m0s",
		"1-02:03:04": "26h3m4s", "0": "0s", "UNLIMITED": "0s", "NOT_SET": "0s", "": "0s", "-1": "0s",
		"1:2:3:4": "0s", "99999999999-0": "0s",
	}
	for text, want := range limits {
		limit, isLimit := Parse(text)
		Equal(t, text, limit.String(), want)
		Equal(t, text+" is a limit", isLimit, want != "0s")
	}
}
