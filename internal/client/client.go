// Package client reads a store, directly or through the coordinator that holds it.
package client

import (
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Client is what a store and a coordinator can both answer.
type Client interface {
	// Status describes one experiment, or all if name is empty.
	Status(ctx context.Context, name string) (*pb.StatusResponse, error)
	// Await is Status after some time, or sooner if the experiment is not running by then.
	Await(ctx context.Context, name string, wait time.Duration) (*pb.StatusResponse, error)
	// Source opens an experiment; an empty name means the only one.
	Source(ctx context.Context, name string) (analysis.Source, error)
	// Reopen returns a source that Source has opened before, to be read under another context.
	Reopen(ctx context.Context, m *matrix.Matrix) analysis.Source
	// CountDone returns how many of each algorithm's tasks have a result. The experiment need not be stored.
	CountDone(ctx context.Context, m *matrix.Matrix) ([]int64, error)
	// Audit evaluates every result anew, calls faulty for each that is wrong, and returns how many there are.
	Audit(ctx context.Context, faulty func(task string, fault error)) (results int, err error)
	// Snapshot gives the whole store for reading, as a copy if a coordinator holds it, until release is called.
	Snapshot(ctx context.Context) (s *store.Store, release func(), err error)
	Backup(ctx context.Context, w io.Writer) error
	Close() error
}

// IsWrongInput reports whether an error is the user's to mend, whichever layer or process found it.
func IsWrongInput(err error) bool {
	for _, wrong := range []error{blame.ErrInput, store.ErrUnusable, store.ErrNotFound, analysis.ErrFilter} {
		if errors.Is(err, wrong) {
			return true
		}
	}
	code := status.Code(err)
	return code == codes.NotFound || code == codes.InvalidArgument
}
