// Package blame marks the errors that are the user's to mend, without changing their messages.
package blame

import "errors"

// ErrInput matches every error that Input has marked.
var ErrInput = errors.New("wrong input")

// Input marks an error as a fault in what the user gave. It returns nil for nil.
func Input(err error) error {
	if err == nil {
		return nil
	}
	return inputError{cause: err}
}

type inputError struct{ cause error }

func (e inputError) Error() string        { return e.cause.Error() }
func (e inputError) Unwrap() error        { return e.cause }
func (e inputError) Is(target error) bool { return target == ErrInput }
