package manifest

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"cmp"
	"strings"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
)

// keeper works out the custody that an object ought to have from the one that it has.
type keeper struct{ graph.Custody }

func (k *keeper) pend() *graph.Pending {
	if k.Pending == nil {
		k.Pending = &graph.Pending{Applier: k.Applier}
	}
	return k.Pending
}

// id returns the id of the record with a key. One that a manifest has dropped lives on in the status, until the custody has it.
func (k *keeper) id(key, stated, shown string, derive func() string) string {
	switch {
	case k.Loan.ID != "" && k.Loan.Key == key:
		return k.Loan.ID
	case stated != "":
		k.ID = ""
		return strings.ToLower(stated)
	case k.ID != "":
		return k.ID
	}
	derived := derive()
	if shown != "" && shown != derived && shown != k.Loan.ID {
		k.ID = shown
	}
	return cmp.Or(k.ID, derived)
}

// audit returns the audit that a spec has, or had before a manifest dropped it.
func (k *keeper) audit(object *graph.Object, stated *v1alpha1.Audit) *v1alpha1.Audit {
	switch {
	case stated != nil && object.DeclaredBy != "":
		k.Audit = graph.Audit(*stated)
	case stated != nil:
		k.Audit = graph.Audit{}
	case k.Audit != graph.Audit{}:
		stated = new(v1alpha1.Audit(k.Audit))
	default:
		return nil
	}
	object.Auditing = graph.UnsealedAudit
	return stated
}

// checkSeal takes the last editor out of an audit that describes other content than the record has.
func (k *keeper) checkSeal(record graph.Record, object Object) {
	if record.Stored().Auditing == graph.NoAudit {
		return
	}
	actual, sealed := graph.SealOf(record), graph.Seal(*booksOf(object).seal)
	var date string
	switch {
	case k.Edited.Seal == actual:
		date = k.Edited.Date
	case k.Edited.Seal.SameDate(actual), sealed.SameDate(actual) && sealed != actual:
		k.pend().Seal = actual
	default:
		if k.Edited = (graph.Edited{}); sealed == actual {
			record.Stored().Auditing = graph.SealedAudit
		}
		return
	}
	record.Stored().Auditing = graph.SealedAudit
	switch r := record.(type) {
	case *graph.User:
		r.Audit = graph.Keep(r.Audit.Get().Uncredited(date))
	case *graph.Permission:
		r.Audit = r.Audit.Uncredited(date)
	}
}

// books points at the fields of a spec that say which record it is and who changed it.
type books struct {
	id, seal *string
	audit    **v1alpha1.Audit
}

func booksOf(object Object) books {
	switch o := object.(type) {
	case *v1alpha1.Permission:
		return books{&o.Spec.ID, &o.Spec.AuditSeal, &o.Spec.Audit}
	case *v1alpha1.PermissionUser:
		return books{&o.Spec.ID, &o.Spec.AuditSeal, &o.Spec.Audit}
	default:
		return books{new(string), new(string), new(*v1alpha1.Audit)}
	}
}

// Heir returns an object as it is once it has taken over the id and audit of the record that had its name, where it states none.
func Heir(object Object, of graph.Record) (Object, error) {
	stored, err := annotation[graph.Custody](object, v1alpha1.CustodyAnnotation)
	if err != nil {
		return object, err
	}
	custody := *cmp.Or(stored, &graph.Custody{})
	before, stated := custody, booksOf(object)
	if _, id := of.Claims(); *stated.id == "" && custody.ID == "" {
		custody.ID = id
	}
	if audit := graph.AuditOf(of); audit != nil && *stated.audit == nil && custody.Audit == (graph.Audit{}) {
		custody.Audit = *audit
	}
	if custody == before {
		return object, nil
	}
	heir := object.DeepCopyObject().(Object)
	meta := metav1.ObjectMeta{Annotations: heir.GetAnnotations()}
	err = annotate(&meta, v1alpha1.CustodyAnnotation, &custody)
	heir.SetAnnotations(meta.Annotations)
	return heir, err
}
