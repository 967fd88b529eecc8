//go:build !unix

package program

import (
	"context"
	"errors"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Supported reports whether programs can run on this system.
const Supported = false

// Run fails, since process trees are not metered on this system.
func Run(context.Context, Job) (*pb.Result, error) {
	return nil, errors.New("programs run only on Linux and macOS workers")
}
