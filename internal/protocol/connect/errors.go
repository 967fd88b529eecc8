package connect

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// ErrRefused marks a failure that trying again cannot mend.
var ErrRefused = errors.New("refused")

const portAdvice = "give the coordinator's --listen address, not its --http one"

var errWebServer = errors.New("a web server answers there, such as the live page; " + portAdvice)

// webServerSigns are what gRPC, which has no types for them, says of a web server with TLS and without.
var webServerSigns = regexp.MustCompile(`ALPN|no application protocol|looked like an HTTP/1`)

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
		if webServerSigns.MatchString(answer.Message()) {
			return fmt.Errorf("connection to %s %w: %w", c.address, ErrRefused, errWebServer)
		}
		cause := answer.Message()
		if strings.Contains(cause, "reading server preface") {
			// A web server with TLS hangs up on plain text, but so does a tunnel to a coordinator that is down.
			cause = "something answers there, but hangs up; " + portAdvice
		}
		return fmt.Errorf("cannot reach the coordinator at %s: %s", c.address, cause)
	}
	return statusError{status: answer}
}

// statusError prints only a status's message, and keeps its code for callers.
type statusError struct{ status *status.Status }

func (e statusError) Error() string              { return e.status.Message() }
func (e statusError) GRPCStatus() *status.Status { return e.status }
