package experiment

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// File is one of those from which an experiment can be run again. Its path is local, with forward slashes.
type File struct {
	Path       string
	Content    []byte
	Executable bool
}

// ExperimentFile is the path of the File that is run.
const ExperimentFile = "experiment.yaml"

// Unpacker turns a stored experiment back into files.
type Unpacker struct {
	Matrix *matrix.Matrix
	Blob   func(hash []byte) ([]byte, error)
	Save   func(File) error
	// Notes say, after Unpack, what the files are not enough for.
	Notes []string

	text strings.Builder
}

// Unpack saves an experiment file that needs nothing from elsewhere, and all that it names.
func (u *Unpacker) Unpack() error {
	m := u.Matrix
	if m.IsRace() {
		const race = "This is a tuning's race. Running it again needs the files that its experiment names."
		u.Notes = append(u.Notes, race)
		return u.Save(File{Path: ExperimentFile, Content: []byte(m.Source)})
	}

	name := marshalLine(scalar(m.Name))
	fmt.Fprintf(&u.text, "# To run it all again: wtgrid run %s\nname: %s\n", ExperimentFile, name)
	if err := u.addInstances(); err != nil {
		return err
	}
	u.text.WriteString("algorithms:\n")
	for place, algorithm := range m.Algorithms {
		if err := u.addAlgorithm(place, algorithm); err != nil {
			return err
		}
	}
	if len(m.Seeds) > 0 {
		fmt.Fprintf(&u.text, "seeds: [%s]\n", spellRanges(m.Seeds))
	} else {
		fmt.Fprintf(&u.text, "seeds: %d\n", m.SeedCount)
	}
	if m.StopAtOptimum {
		u.text.WriteString("stop_at_optimum: true\n")
	}
	written := "\n# It was written as:\n#\n# " + lineStarts.Replace(strings.TrimSpace(m.Source)) + "\n"
	if m.Source != "" && u.text.Len()+len(written) <= maxFileBytes {
		u.text.WriteString(written)
	}
	if u.text.Len() > maxFileBytes {
		u.Notes = append(u.Notes, ExperimentFile+" is too large to be run as it is; split it.")
	}
	return u.Save(File{Path: ExperimentFile, Content: []byte(u.text.String())})
}

// lineStarts keeps a text within a comment, whichever of YAML's line ends it has.
var lineStarts = strings.NewReplacer("\n", "\n# ", "\r", "\n# ", "\u0085", "\n# ", "\u2028", "\n# ", "\u2029", "\n# ")

func spellRanges(numbers []uint64) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := strconv.FormatUint(numbers[first], 10)
		if last > first {
			part += "-" + strconv.FormatUint(numbers[last], 10)
		}
		parts = append(parts, part)
		first = last + 1
	}
	return strings.Join(parts, ", ")
}

func (u *Unpacker) addInstances() error {
	const mostListed = 5000
	instances := u.Matrix.Instances
	listsFiles := len(instances) <= mostListed
	hasFiles := false

	u.text.WriteString("instances:\n")
	for len(instances) > 0 {
		entry := newFlow()
		first, count := generatedSeries(instances)
		if count > 0 {
			entry.node("generate", &generateEntry(first, count).Node)
		} else {
			path, err := u.saveInstance(instances[0])
			if err != nil {
				return err
			}
			if listsFiles {
				entry.text("files", path)
			} else if !hasFiles {
				entry.text("files", input.InstanceFolder)
			}
			hasFiles = true
		}
		if entry.Content != nil {
			fmt.Fprintf(&u.text, "  - %v\n", entry)
		}
		instances = instances[max(count, 1):]
	}
	return nil
}

// generatedSeries returns how many of the first instances one entry of generate makes.
func generatedSeries(instances []*pb.Instance) (first generate.Params, count int) {
	first, _ = generate.ParseName(instances[0].Name)
	for params := first; count < len(instances); count++ {
		params.Number = count + 1
		if params.Name() != instances[count].Name || params.Jobs != int(instances[count].Jobs) {
			break
		}
		// A file can have such a name too.
		in, err := generate.Instance(params)
		if err != nil || matrix.HashOf(in.Encode()) != matrix.Hash(instances[count].Hash) {
			break
		}
	}
	return first, count
}

func generateEntry(p generate.Params, count int) *flow {
	spell := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	entry := newFlow()
	entry.text("jobs", strconv.Itoa(p.Jobs))
	entry.text("tau", spell(p.Tau))
	entry.text("r", spell(p.R))
	entry.text("shape", string(p.Shape))
	if p.Shape == "" {
		entry.text("eta", spell(p.Eta))
	}
	if p.Beta != 0 {
		entry.text("beta", spell(p.Beta))
	}
	entry.text("count", strconv.Itoa(count))
	entry.text("seed", strconv.FormatUint(p.Seed, 10))
	return entry
}

func (u *Unpacker) saveInstance(instance *pb.Instance) (path string, err error) {
	blob, err := u.Blob(instance.Hash)
	if err != nil {
		return "", err
	}
	in, err := problem.Decode(blob)
	if err != nil {
		return "", err
	}

	var content bytes.Buffer
	if err := format.Write(&content, in, format.JSON); err != nil {
		return "", err
	}
	path = input.InstanceFolder + "/" + input.FileName(instance.Name) + ".json"
	return path, u.Save(File{Path: path, Content: content.Bytes()})
}

func (u *Unpacker) addAlgorithm(place int, a *pb.Algorithm) error {
	if a.Reported != nil {
		return u.addReported(place, a)
	}
	files, err := u.saveProgramFiles(a)
	if err != nil {
		return err
	}
	if own, err := solver.Lookup(a.Solver); a.Solver != "" && (err != nil || own.Revision != int(a.Revision)) {
		const differs = "%s ran revision %d of the solver %s. Only a wtgrid that has that gives the same results."
		u.Notes = append(u.Notes, fmt.Sprintf(differs, a.Name, a.Revision, a.Solver))
	}
	entry := entryOf(a, a.GetProgram().GetCommand(), files)
	entry.mapping("budget", limitsOf(a))
	fmt.Fprintf(&u.text, "  - %v\n", entry)
	return nil
}

func (u *Unpacker) saveProgramFiles(a *pb.Algorithm) (paths []string, err error) {
	for _, file := range a.GetProgram().GetFiles() {
		if file.Path == ExperimentFile {
			continue // it came along in a folder
		}
		if file.Installed || !filepath.IsLocal(file.Path) {
			u.Notes = append(u.Notes, fmt.Sprintf("%s needs %s, which is not in this folder.", a.Name, file.Path))
			continue
		}
		content, err := u.Blob(file.Hash)
		if err != nil {
			return nil, err
		}
		if err := u.Save(File{Path: file.Path, Content: content, Executable: file.Executable}); err != nil {
			return nil, err
		}
		paths = append(paths, file.Path)
	}
	return paths, nil
}

func (u *Unpacker) addReported(place int, a *pb.Algorithm) error {
	rows := [][]string{{"instance", "objective", "sequence"}}
	for _, value := range a.Reported.Values {
		instance := u.Matrix.Instances[value.Instance]
		sequence := strings.Trim(fmt.Sprint(value.Sequence), "[]")
		name := csvtext.Defuse(input.FileName(instance.Name))
		rows = append(rows, []string{name, ReportedNumber(value, instance).String(), sequence})
	}
	var content bytes.Buffer
	_ = csv.NewWriter(&content).WriteAll(rows) // a buffer takes all

	path := fmt.Sprintf("reported/%d.csv", place+1)
	entry := newFlow()
	entry.text("name", a.Name)
	entry.text("reported", path)
	entry.text("column", "objective")
	entry.text("source", a.Reported.Source)
	fmt.Fprintf(&u.text, "  - %v\n", entry)
	return u.Save(File{Path: path, Content: content.Bytes()})
}

// ReportedNumber returns a value in the user's units, as its table had it.
func ReportedNumber(value *pb.ReportedValue, instance *pb.Instance) decimal.Number {
	if value.Fraction == 0 {
		return decimal.Number{Units: value.Objective, Places: int(instance.Decimals)}
	}
	const digitsKept = 14
	exact := (float64(value.Objective) - value.Fraction) / math.Pow10(int(instance.Decimals))
	number, _ := decimal.Parse(strconv.FormatFloat(exact, 'g', digitsKept, 64)) // it was read as one
	return number
}
