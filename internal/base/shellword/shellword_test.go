package shellword

import (
	"os/exec"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestAShellReadsEachWordBack(t *testing.T) {
	words := []string{"plain", "", "two words", "it's", `$HOME "x" \ * ~ ; & |`, "line\nend", "[::1]:7400"}
	output := Must(exec.Command(Tool(t, "sh"), "-c", `printf '%s\0' `+Join(words...)).Output())(t)
	Equal(t, "words", string(output), strings.Join(words, "\x00")+"\x00")
}
