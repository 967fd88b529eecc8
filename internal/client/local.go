package client

import (
	"context"
	"io"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// local is the Client for a store that no coordinator holds.
type local struct{ store *store.Store }

func (l local) Status(_ context.Context, name string) (*pb.StatusResponse, error) {
	names := []string{name}
	if name == "" {
		all, err := l.store.Names()
		if err != nil {
			return nil, err
		}
		names = all
	}
	status := new(pb.StatusResponse)
	for _, name := range names {
		m, err := l.store.Experiment(name)
		if err != nil {
			return nil, err
		}
		progress, err := l.store.Progress(m, nil)
		if err != nil {
			return nil, err
		}
		status.Experiments = append(status.Experiments, progress)
	}
	return status, nil
}

func (l local) Await(ctx context.Context, name string, _ time.Duration) (*pb.StatusResponse, error) {
	return l.Status(ctx, name)
}

func (l local) Source(ctx context.Context, name string) (analysis.Source, error) {
	m, err := l.store.Experiment(name)
	if err != nil {
		return nil, err
	}
	return l.Reopen(ctx, m), nil
}

func (l local) Reopen(ctx context.Context, m *matrix.Matrix) analysis.Source {
	return localSource{Source: l.store.Source(m), ctx: ctx}
}

func (l local) CountDone(_ context.Context, m *matrix.Matrix) ([]int64, error) {
	return l.store.CountDone(m)
}

func (l local) Audit(_ context.Context, faulty func(task string, fault error)) (int, error) {
	return l.store.Audit(func(key matrix.Key, fault error) { faulty(l.store.Describe(key), fault) })
}

func (l local) Snapshot(context.Context) (*store.Store, func(), error) {
	return l.store, func() {}, nil
}

func (l local) Backup(_ context.Context, w io.Writer) error { return l.store.Backup(w) }

func (l local) Close() error { return l.store.Close() }

// localSource stops reading when its context ends.
type localSource struct {
	store.Source
	ctx context.Context
}

func (s localSource) Records(visit func([]*pb.Record) error) error {
	return s.Source.Records(func(records []*pb.Record) error {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		return visit(records)
	})
}
