//go:build !unix

package program

import (
	"context"
	"errors"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Supported reports whether programs can run on this system.
const Supported = false

// Runner stands in for one that works.
type Runner struct{}

// Close does nothing.
func (*Runner) Close() {}

// Run fails, since process trees are not metered on this system.
func (*Runner) Run(context.Context, Job) (*pb.Result, error) {
	return nil, errors.New("programs run only on Linux and macOS workers")
}
