package connect

import (
	"errors"
	"fmt"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// ErrRefused marks a failure that trying again cannot mend.
var ErrRefused = errors.New("refused")

// Explain puts the error of a call on this connection into users' words.
func (c *Conn) Explain(err error) error {
	if err == nil {
		return nil
	}
	if refusal := c.refusal.Load(); refusal != nil {
		return fmt.Errorf("connection to %s %w: %w", c.address, ErrRefused, *refusal)
	}
	answer, isStatus := status.FromError(err)
	if !isStatus {
		return err
	}

	switch answer.Code() {
	case codes.Unauthenticated, codes.PermissionDenied, codes.Unimplemented:
		return fmt.Errorf("%w by the coordinator at %s: %s", ErrRefused, c.address, answer.Message())
	case codes.Unavailable:
		return fmt.Errorf("cannot reach the coordinator at %s: %s", c.address, answer.Message())
	}
	return statusError{status: answer}
}

// statusError prints only a status's message, and keeps its code for callers.
type statusError struct{ status *status.Status }

func (e statusError) Error() string              { return e.status.Message() }
func (e statusError) GRPCStatus() *status.Status { return e.status }
