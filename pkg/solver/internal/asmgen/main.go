// Command asmgen writes the solvers' vector kernels as Go assembly. Each kernel
// is described once and emitted for AVX2 and AVX-512. It is built with the purego
// tag, so that it does not need its own output. Run it with make generate.
package main

import (
	"flag"
	"log"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	kernels := flag.String("kernels", "", "the package to write kernels for: timeline or lagrange")
	flag.Parse()
	emit, ok := map[string]func(isa){"timeline": timelineKernels, "lagrange": lagrangeKernels}[*kernels]
	if !ok {
		log.Fatalf("there are no kernels for %q", *kernels)
	}
	build.ConstraintExpr("!purego")
	for _, set := range []isa{{name: "AVX2", lanes: 8}, {name: "AVX512", lanes: 16}} {
		emit(set)
	}
	build.Generate()
}
