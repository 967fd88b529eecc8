package space

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func read(text string) (*Space, error) {
	var b Builder
	if err := b.Read(text, textfile.Place{File: "p.txt", Line: 1}, Parameters); err != nil {
		return nil, err
	}
	return b.Build(textfile.Place{File: "p.txt"})
}

const everyKind = `
# A parameter may depend on a later one.
depth  "--depth="  i      (1, "size")  | mode %in% c("deep", "very deep") # why
size   "-s "       i,log  (2, 1000)
mode   "--"        c      (flat, deep, "very deep")
rate   "--#rate "  r,log  (0.000001, 1)
share  ""          r      ("rate", "min(1, 2 * rate + 0.1)")
level  '--level '  o      (low, "", high)

[forbidden]
mode == "flat" & size > 500
[global]
digits = 2
`

func TestSamplesKeepToDomainsConditionsAndWhatIsForbidden(t *testing.T) {
	s := Must(read(everyKind))(t)
	settings := s.Sample(random.New(1), 3000)
	Equal(t, "settings", len(settings), 3000)
	small := 0
	for _, setting := range settings {
		values := s.Values(setting)
		number := func(name string) float64 { return Must(strconv.ParseFloat(values[name], 64))(t) }
		_, hasDepth := values["depth"]
		_, decimals, _ := strings.Cut(values["share"], ".")
		isRight := hasDepth == (values["mode"] != "flat") && (hasDepth || number("size") <= 500) &&
			(!hasDepth || number("depth") >= 1 && number("depth") <= number("size")) &&
			number("rate") >= 1e-6 && number("share") >= number("rate") && number("share") <= 1 && len(decimals) <= 2
		Equal(t, s.Describe(values)+" is right", isRight, true)
		if number("rate") < 0.001 {
			small++
		}

		again, _ := s.At(s.Locate(setting))
		Equal(t, "by way of its point", again.Key(), setting.Key())
		again, _ = s.With(values)
		Equal(t, "by way of its values", again.Key(), setting.Key())
	}
	Equal(t, fmt.Sprint(small, " are about half, as on a log scale"), small > 1400 && small < 1600, true)
}

func TestBothEndsOfADomainAreReached(t *testing.T) {
	s := Must(read("a \"\" i (-2, 2)\nb \"\" r,log (0.1, 7)\nc \"\" i,log (1, 50)\nd \"\" o (x, y, z)"))(t)
	wanted := map[float64]string{0: "a=-2 b=0.1 c=1 d=x", 0.49: "a=0 b=0.8019 c=5 d=y", 1: "a=2 b=7 c=50 d=z"}
	for share, want := range wanted {
		setting, _ := s.At(slices.Repeat(Point{share}, 4))
		Equal(t, fmt.Sprint("at ", share), s.Describe(s.Values(setting)), want)
	}
}

func TestSwitchesAreJoinedToTheirValuesAndSplitAtSpaces(t *testing.T) {
	s := Must(read(everyKind))(t)
	values := map[string]string{"depth": "3", "size": "9", "mode": "very deep", "share": "0.5", "level": ""}
	Equal(t, "words", strings.Join(s.Switches(values), "|"), "--depth=3|-s|9|--very|deep|0.5|--level")
}

func TestABadLineGetsItsNumberAndCause(t *testing.T) {
	for line, want := range map[string]string{
		`b i (1, 2)`:             "expected a switch in quotes",
		`b "--b  i (1, 2)`:       "expected a switch in quotes",
		`b "" x (1, 2)`:          "must be i, r, c, o, i,log or r,log",
		`b "" c,log (1, 2)`:      "must be i, r, c, o, i,log or r,log",
		`b "" i`:                 "ends too soon; expected a domain",
		`b "" i (1, 2`:           "expected a domain",
		`b "" i (1 2)`:           "commas between",
		`b "" c ()`:              "commas between",
		`b "" i (1, 2, 3)`:       "there are 3 values",
		`b "" i (5, 2)`:          "5 is above the upper bound 2",
		`b "" i (1, 2.5)`:        "must be whole",
		`b "" r (0, 1e99)`:       "must be a number from",
		`b "" r,log (0, 1)`:      "must be above 0",
		`b "" r (0, ten)`:        `unknown parameter "ten"`,
		`b "" c (x, x)`:          "listed twice",
		`a "" c (x)`:             "two parameters named a",
		`b! "" c (x)`:            "only letters",
		`b "" c (x) a == "u"`:    "or | and a condition",
		`b "" c (x) |`:           "or | and a condition",
		`b "" c (x) | a = "u"`:   "write == to compare",
		`b "" c (x) | a == u`:    `to mean the value, write "u"`,
		`b "" c (x) | aa == "u"`: `did you mean "a"`,
		`b "" c (x) | 1 + 2`:     "is no condition",
		`b "" c (x) | b == "x"`:  "circle: b needs b",
		`[forbidde]`:             `did you mean "[forbidden]"`,
	} {
		_, err := read("a \"\" c (u, v)\r\n\r\n" + line)
		Fails(t, err, "p.txt:3: ", want)
	}

	for text, want := range map[string]string{
		"# nothing":                            "p.txt: there are no parameters",
		"[global]\ndigits = 99":                "p.txt:2: expected digits = N",
		"a \"\" i (1, 3)\n[forbidden]\nb > 1":  `p.txt:3: unknown parameter "b"`,
		"a \"\" i (1, 3)\n[forbidden]\na >= 1": "p.txt: no setting was found",
	} {
		_, err := read(text)
		Fails(t, err, want)
	}
}

func TestTheExamplesOfIraceAreRead(t *testing.T) {
	const installed = "/usr/lib/R/site-library/irace"
	paths := Must(filepath.Glob(installed + "/*/*/parameters*.txt"))(t)
	if len(paths) == 0 {
		Skip(t, "needs Debian's r-cran-irace")
	}
	paths = append(paths, installed+"/templates/parameters.txt.tmpl")
	counts := map[string]int{}
	for _, path := range paths {
		s := Must(read(string(Must(os.ReadFile(path))(t))))(t)
		counts[filepath.Base(filepath.Dir(path))] = len(s.Parameters)
		Equal(t, "samples of "+path, len(s.Sample(random.New(1), 50)), 50)
	}
	Equal(t, "parameters", fmt.Sprint(counts), "map[Spear:26 acotsp:11 matlab:2 moaco:16 templates:5]")

	text := func(name string) string { return string(Must(os.ReadFile(installed + "/examples/acotsp/" + name))(t)) }
	s := Must(read(text("parameters-acotsp.txt") + "\n[forbidden]\n" + text("forbidden.txt")))(t)
	values := Must(s.ReadConfigurations(text("default.txt"), "default.txt"))(t)[0].Values
	setting, _ := s.With(values)
	const want = "--as --localsearch 0 --alpha 1 --beta 1 --rho 0.95 --ants 10"
	Equal(t, "the defaults", strings.Join(s.Switches(s.Values(setting)), " "), want)
	values["alpha"], values["beta"] = "0", "0.0"
	_, err := s.With(values)
	Fails(t, err, "forbidden")
}

func FuzzParameters(f *testing.F) {
	f.Add(everyKind)
	f.Add("a \"\" r (-1, 1)\nb \"\" i,log (\"a %% 2\", \"round(a, 1) / a^2\") | !is.na(a) || a %in% -1:1")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := read(text)
		if err != nil {
			Contains(t, err.Error(), "p.txt")
			return
		}
		for _, setting := range s.Sample(random.New(1), 1) {
			s.Switches(s.Values(setting))
			s.At(s.Locate(setting))
		}
	})
}
