package spelling_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestNearestIgnoresCaseAndPrefersTheFirst(t *testing.T) {
	nearest, edits := spelling.Nearest("SEED", []string{"solver", "Seeds", "speed"})
	Equal(t, "nearest", nearest, "Seeds")
	Equal(t, "edits", edits, 1)
}

func TestUnknownListsTheValidNamesOnlyWhereThatHelps(t *testing.T) {
	few := []string{"weight", "due"}
	many := append(slices.Repeat([]string{"processing"}, 24), "due")
	for _, c := range []struct {
		name  string
		valid []string
		want  string
	}{
		{name: "wieght", valid: few, want: `unknown key "wieght"; did you mean "weight"?`},
		{name: "date", valid: few, want: `unknown key "date"; the nearest is "due" (valid: weight, due)`},
		{name: "date", valid: many, want: `unknown key "date"; did you mean "due"?`},
		{name: "date", want: `unknown key "date"; there are none`},
	} {
		Equal(t, "message", spelling.Unknown("key", c.name, c.valid).Error(), c.want)
	}
}

func TestClipKeepsWholeCharacters(t *testing.T) {
	Equal(t, "at the limit", spelling.Clip(strings.Repeat("a", 60)), strings.Repeat("a", 60))
	Equal(t, "past it", spelling.Clip(strings.Repeat("a", 61)), strings.Repeat("a", 60)+"…")
	Equal(t, "within a character", spelling.Clip(strings.Repeat("a", 59)+"ü"), strings.Repeat("a", 59)+"…")
}
