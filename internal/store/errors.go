package store

import (
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// explain turns the failure of a call to the API server into an error for FOLIO's clients.
func explain(id tenant.ID, err error) error {
	switch {
	case kube.IsFull(err):
		return fault.Unavailable.Wrap(err, "the permission store is full: nothing more can be stored until its operator makes room")
	case kube.IsTooLarge(err):
		return fault.TooLarge.Wrap(err, "the record is past the size limit of a stored record, about 1.5 MiB")
	case apierrors.HasStatusCause(err, corev1.NamespaceTerminatingCause):
		return fault.Invalid.Wrap(err, "tenant %q is being deleted", id)
	case apierrors.IsNotFound(err):
		return fault.Invalid.Wrap(err, "tenant %q does not exist", id)
	case apierrors.IsInvalid(err), apierrors.IsBadRequest(err):
		return fault.Invalid.Wrap(err, "the permission store refused the record: the service's log has its reason")
	case apierrors.IsForbidden(err), apierrors.IsUnauthorized(err):
		return fault.Unavailable.Wrap(err, "the permission store refused the service, by its access rules, a quota or a policy: the service's log has its reason")
	default:
		return fault.Unavailable.Wrap(err, "the permission store did not answer, so the change may not have been made: try again")
	}
}

func unreachable(cause error) error {
	return fault.Unavailable.Wrap(cause, "the permission store cannot be reached: try again")
}

// absent is tenant.ErrAbsent, without being a cause that is worth a line in the log.
type absent struct{ error }

func (a absent) Unwrap() []error { return []error{a.error, tenant.ErrAbsent} }
