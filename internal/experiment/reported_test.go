package experiment

import (
	"fmt"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// readReported reads a table for the instances p_1, on which the sequence 0 1 costs 7, and p_2, on which 1 0 costs 8.
func readReported(t *testing.T, keys, table string) (values string, err error) {
	const instance = "processing,weight,due\n1,1,0\n2,2,0\n"
	t.Chdir(t.TempDir())
	write(t, map[string]string{"p_1.csv": instance, "p_2.csv": "processing,weight,due\n1,2,0\n2,1,0\n", "t.csv": table})
	plan, err := parse("instances: [{files: p_*.csv}]\nalgorithms: [{reported: t.csv" + keys + "}]")
	if err != nil {
		return "", err
	}
	for _, value := range plan.Algorithms[0].Reported.Values {
		instance := plan.Instances[value.Instance]
		values += fmt.Sprint(instance.Name, "=", ReportedNumber(value, instance), value.Sequence)
	}
	return values, nil
}

func TestAPapersTableIsRead(t *testing.T) {
	for _, c := range []struct{ keys, table, want string }{
		{"", "Table 3\nNo.,ILS\n001,\"1,234*\"\n2,-\n3,9\n", "p_1=1234 []"},
		{"", "instance;mean\np_2.csv;12,25\np_2;13\n", "p_2=12.25 []p_2=13 []"},
		{", name: GA", "n\tILS\tGA\tinstance\n2\t1\t513.4\tp_1\n", "p_1=513.4 []"},
		{", column: '2009'", "instance,1995,2009\n1,9,8\n", "p_1=8 []"},
		{"", "instance,objective,sequence\np_1,7,0 1\np_2,8,\"2,1\"\np_2,9,\n", "p_1=7 [0 1]p_2=8 [1 0]p_2=9 []"},
	} {
		got, err := readReported(t, c.keys, c.table)
		Check(t, err)
		Equal(t, c.table, got, c.want)
	}
}

func TestANumberIsNotGivenToAnotherSetsInstance(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"p_1.csv": "processing,due\n1,0\n", "t.csv": "instance,objective\n1,5\n2,6\n"})
	_, err := parse("instances: [{files: p_1.csv}, {benchmark: wtsds-large, ids: 2}]\nalgorithms: [{reported: t.csv}]")
	Fails(t, err, "t.csv:2: instance 1 may be gen_n120_t0.6_r0.25_e0.25_s2003_1 or p_1")
}

func TestFaultsInAPapersTableNameTheirLine(t *testing.T) {
	for table, want := range map[string]string{
		"1,5\n2,6\n":                               "t.csv:1: the table needs a first row of headings",
		"instance,A,B\n1,5,6\n":                    "t.csv:1: say with the key column",
		"instance,A\n1,5\n2,1,234\n":               "t.csv:3: the row has 3 cells",
		"n,A,n,A\n1,5,2,6\n":                       "t.csv:1: say with the key column",
		"n,value,n,value\n1,5,2,6\n":               `t.csv:1: two columns are headed "n"`,
		"instance;A\n1;1.430,5\n":                  `not "1.430,5"`,
		"instance,A\n1,five\n":                     `t.csv:2: A must be an objective, such as 1234.5, not "five"`,
		"instance,A\n1,-5\n":                       "t.csv:2: A must be an objective",
		"instance;A\n1;1,234\n":                    "t.csv:2: A must be an objective",
		"instance,A\nq,5\n":                        "x.yaml:2: t.csv has no value for any of the instances",
		"instance,objective,sequence\np_1,6,0 1\n": "t.csv:2: the sequence for p_1 costs 7, not 6",
		"instance,objective,sequence\np_1,7,0 0\n": "t.csv:2: the sequence for p_1: ",
	} {
		_, err := readReported(t, "", table)
		Fails(t, err, want)
	}
}
