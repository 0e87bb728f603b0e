package kube

import (
	"errors"
	"io"
	"net"
	"strings"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
)

// etcd's refusals reach us as plain internal errors, which only their text tells apart.
func mentions(err error, words string) bool {
	return err != nil && strings.Contains(err.Error(), words)
}

// IsFull reports whether etcd has no room left.
func IsFull(err error) bool { return mentions(err, "database space exceeded") }

// IsTooLarge reports whether an object is past what the API server or etcd takes.
func IsTooLarge(err error) bool {
	return apierrors.IsRequestEntityTooLargeError(err) || mentions(err, "request is too large") || mentions(err, "larger than max")
}

// MayPass reports whether a call to the API server may succeed if it is made again.
func MayPass(err error) bool {
	var answer apierrors.APIStatus
	if errors.As(err, &answer) {
		return answer.Status().Code >= 500 && !IsFull(err) && !IsTooLarge(err) || apierrors.IsTooManyRequests(err)
	}
	_, network := errors.AsType[net.Error](err)
	return network || errors.Is(err, io.ErrUnexpectedEOF)
}

// IsUnstorable reports whether the API server refuses an object for what it holds, so that only that one is lost.
func IsUnstorable(err error) bool { return apierrors.IsInvalid(err) || IsTooLarge(err) }
