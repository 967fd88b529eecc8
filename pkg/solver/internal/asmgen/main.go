// Command asmgen writes the solvers' vector kernels as Go assembly. Each kernel
// is described once and emitted for AVX2 and AVX-512. It is built with the purego
// tag, so that it does not need its own output. Run it with make generate.
package main

import (
	"flag"
	"log"
	"slices"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	kernels := flag.String("kernels", "", "the package to write kernels for: timeline or lagrange")
	flag.Parse()
	build.ConstraintExpr("!purego")
	switch *kernels {
	case "timeline":
		for _, set := range slices.Concat(setsFor(4), setsFor(8)) {
			timelineKernels(set)
		}
	case "lagrange":
		for _, set := range setsFor(wordBytes) {
			lagrangeKernels(set)
		}
	default:
		log.Fatalf("there are no kernels for %q", *kernels)
	}
	build.Generate()
}
