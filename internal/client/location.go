package client

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/store"
)

// Location is a store on this machine, or a coordinator's address with what it takes to be let in.
type Location struct {
	Store                string
	Coordinator          string
	Token, AuthorityFile string
}

// DefaultStore returns the path of an experiment's store if the user names none.
func DefaultStore(experiment string) string {
	forFiles := func(c rune) rune {
		if strings.ContainsRune(`/\:*?"<>|`, c) {
			return '_'
		}
		return c
	}
	return strings.Map(forFiles, experiment) + ".db"
}

// Open opens the store, or connects to the coordinator.
func (l Location) Open(ctx context.Context) (Client, error) {
	if (l.Store == "") == (l.Coordinator == "") {
		return nil, blame.Input(errors.New("give either a store or a coordinator's address"))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if l.Store != "" {
		return openStore(ctx, l.Store)
	}
	remote, err := dial(ctx, connect.Target{Address: l.Coordinator, Token: l.Token, AuthorityFile: l.AuthorityFile})
	if err != nil {
		return nil, err
	}
	return remote, nil
}

// Dial is Open for what a store alone cannot answer.
func (l Location) Dial(ctx context.Context) (*Remote, error) {
	opened, err := l.Open(ctx)
	if err != nil {
		return nil, err
	}
	remote, ok := opened.(*Remote)
	if !ok {
		err := errors.New("no coordinator holds the store; start wtgrid coordinator, or give --coordinator ADDRESS")
		return nil, errors.Join(err, opened.Close())
	}
	return remote, nil
}

func openStore(ctx context.Context, path string) (Client, error) {
	// A coordinator that is starting or stopping holds the store for a while without answering.
	deadline := time.Now().Add(5 * time.Second)
	for {
		s, err := store.OpenReadOnly(path)
		if err == nil {
			return local{store: s}, nil
		}
		if !errors.Is(err, store.ErrInUse) {
			return nil, err
		}
		remote, dialErr := DialStore(ctx, path)
		if dialErr == nil {
			return remote, nil
		}
		if time.Now().After(deadline) || ctx.Err() != nil {
			return nil, fmt.Errorf("%w, which does not answer here (%w); try --coordinator", err, dialErr)
		}
	}
}

// DialStore connects to the coordinator on this machine that holds a store.
func DialStore(ctx context.Context, path string) (*Remote, error) {
	target, err := connect.Find(path)
	if err != nil {
		return nil, err
	}
	return dial(ctx, target)
}
