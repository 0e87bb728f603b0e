// Package fault defines the errors whose message is fit to show to a caller.
// Any other error is ours, and goes only to the log.
package fault

import (
	"errors"
	"fmt"
)

// Kind says what a caller can do about an error.
type Kind int

// The kinds of error.
const (
	// Internal is the kind of every error that this package did not make.
	Internal Kind = iota
	// Invalid is a request that is malformed or breaks a rule.
	Invalid
	// Unprocessable is a well-formed body with a field whose value cannot be accepted.
	Unprocessable
	// NotFound is a request for a record that does not exist.
	NotFound
	// Forbidden is an attempt to hand out more than the caller may.
	Forbidden
	// TooLarge is a request past a size limit.
	TooLarge
	// TooSlow is a request that did not arrive in time.
	TooSlow
	// Unavailable is a request that may succeed later.
	Unavailable
)

// Error is an error for a caller.
type Error struct {
	Kind    Kind
	Message string
	// Field and Value name the cause of an Unprocessable error.
	Field, Value string
	// Cause is for the log only.
	Cause error
}

func (e *Error) Error() string {
	if e.Cause != nil {
		return e.Message + ": " + e.Cause.Error()
	}
	return e.Message
}

func (e *Error) Unwrap() error { return e.Cause }

// New makes an error of this kind.
func (k Kind) New(format string, args ...any) error {
	return &Error{Kind: k, Message: fmt.Sprintf(format, args...)}
}

// Wrap makes an error of this kind that keeps its cause from the caller.
func (k Kind) Wrap(cause error, format string, args ...any) error {
	return &Error{Kind: k, Message: fmt.Sprintf(format, args...), Cause: cause}
}

// Field makes an Unprocessable error.
func Field(field, value, format string, args ...any) error {
	return &Error{Kind: Unprocessable, Field: field, Value: value, Message: fmt.Sprintf(format, args...)}
}

// KindOf returns the kind of err.
func KindOf(err error) Kind {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Kind
	}
	return Internal
}

// IsRefusal reports whether err is a verdict on the request, which trying again would not change.
func IsRefusal(err error) bool {
	kind := KindOf(err)
	return kind != Internal && kind != Unavailable
}

// Message returns what a caller may be told of err.
func Message(err error) string {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Message
	}
	return "internal error: the service's log has the details"
}
