//go:build unix

package e2e

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestAProofIsWrittenAndVerified(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	const name, other = "gen_n25_t0.6_r0.25_e0.25_s1_1", "gen_n25_t0.6_r0.25_e0.25_s1_2"
	Contains(t, home.wtgrid("solve "+name+" --json --certificate proof"), `"certified_bound"`)
	Contains(t, home.wtgrid("verify "+name+" proof"), "which is optimal")
	Contains(t, home.wtgrid("verify "+name+" proof --json"), `"optimal": true`)
	home.wtgrid("solve " + name + " --iterations 2 --certificate early")
	Contains(t, home.wtgrid("verify "+name+" early --json"), `"optimal": false`)

	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	Must(packer.Write([]byte(home.read("proof"))))(t)
	Check(t, packer.Close())
	home.write("proof.gz", packed.String())
	Contains(t, home.wtgrid("verify "+name+" proof.gz"), "which is optimal")

	home.write("cut.gz", packed.String()[:packed.Len()-20])
	home.write("altered", strings.Replace(home.read("proof"), "bound ", "bound 1", 1))
	for _, c := range []struct{ arguments, status, message string }{
		{"verify " + name + " altered", "exit status 1", "altered or cut off"},
		{"verify " + name + " cut.gz", "exit status 1", "cannot be read to its end"},
		{"verify " + other + " proof", "exit status 1", "another instance"},
		{"verify " + name + " proof --memory 100KiB", "exit status 2", "raise --memory"},
		{"verify " + name + " missing", "exit status 2", "missing"},
		{"verify proof " + name, "exit status 2", "name the instance first"},
		{"verify " + name + " .", "exit status 2", "is a folder"},
		{"solve " + name + " --certificate a.txt --out ./a.txt", "exit status 2", "two outputs"},
		{"solve " + name + " --gantt a.svg --out a.svg", "exit status 2", "two outputs"},
		{"solve jobs.csv --setups early --certificate early", "exit status 2", "part of it"},
		{"solve jobs.csv --setups early --out early", "exit status 2", "part of it"},
		{"instances convert jobs.csv early --setups early", "exit status 2", "part of it"},
		{"solve " + name + " --certificate no/proof", "exit status 2", "a folder that exists"},
	} {
		output, err := home.command(append([]string{"wtgrid"}, strings.Fields(c.arguments)...)...).CombinedOutput()
		Fails(t, err, c.status)
		Contains(t, string(output), c.message)
	}
}

func TestACertificateKeepsTheUnitsOfItsFile(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	home.write("jobs.csv", "job,processing,weight,due\na,1.5,0.5,1\nb,2.25,2,2\n")
	home.wtgrid("solve jobs.csv --certificate proof")
	Contains(t, home.wtgrid("verify jobs.csv proof"), "costs 1.875, which is optimal")
}
