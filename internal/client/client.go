// Package client reads a store, directly or through the coordinator that holds it.
package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Client is what a store and a coordinator can both answer.
type Client interface {
	// Status describes one experiment, or all if name is empty.
	Status(ctx context.Context, name string) (*pb.StatusResponse, error)
	// Source opens an experiment; an empty name means the only one.
	Source(ctx context.Context, name string) (analysis.Source, error)
	Backup(ctx context.Context, w io.Writer) error
	Close() error
}

// OpenStore opens a store, or connects to the coordinator on this machine that holds it.
func OpenStore(ctx context.Context, path string) (Client, error) {
	// A coordinator that is starting or stopping holds the store for a while without answering.
	for deadline := time.Now().Add(5 * time.Second); ; {
		s, err := store.OpenReadOnly(path)
		if err == nil {
			return Local{s}, nil
		}
		if !errors.Is(err, store.ErrInUse) {
			return nil, err
		}
		remote, findErr := DialStore(ctx, path)
		if findErr == nil {
			return remote, nil
		}
		if time.Now().After(deadline) || ctx.Err() != nil {
			return nil, fmt.Errorf("%w, which does not answer here (%w); try --coordinator", err, findErr)
		}
	}
}

// DialStore connects to the coordinator on this machine that holds a store.
func DialStore(ctx context.Context, path string) (*Remote, error) {
	target, err := connect.Find(path)
	if err != nil {
		return nil, err
	}
	dialer, err := connect.NewDialer(target)
	if err != nil {
		return nil, err
	}
	return Dial(ctx, dialer)
}

// Local is a store that no coordinator holds.
type Local struct{ *store.Store }

// Status implements Client.
func (l Local) Status(_ context.Context, name string) (*pb.StatusResponse, error) {
	names, err := []string{name}, error(nil)
	if name == "" {
		if names, err = l.Names(); err != nil {
			return nil, err
		}
	}
	status := new(pb.StatusResponse)
	for _, name := range names {
		m, err := l.Experiment(name)
		if err != nil {
			return nil, err
		}
		progress, err := l.Progress(m, nil)
		if err != nil {
			return nil, err
		}
		status.Experiments = append(status.Experiments, progress)
	}
	return status, nil
}

// Source implements Client.
func (l Local) Source(ctx context.Context, name string) (analysis.Source, error) {
	m, err := l.Experiment(name)
	return interruptible{l.Store.Source(m), ctx}, err
}

// Backup implements Client.
func (l Local) Backup(_ context.Context, w io.Writer) error { return l.Store.Backup(w) }

type interruptible struct {
	store.Source
	ctx context.Context
}

func (s interruptible) Records(visit func([]*pb.Record) error) error {
	return s.Source.Records(func(records []*pb.Record) error { return errors.Join(s.ctx.Err(), visit(records)) })
}
