package kube

import (
	"k8s.io/apimachinery/pkg/types"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
)

// Receipt is proof of a write, by which any replica can tell whether its graph shows it.
type Receipt struct {
	Kind graph.Kind `json:"kind"`
	Name string     `json:"name"`
	// Version is the object's resource version after the write or, for a deletion, before it.
	Version string `json:"version"`
	// Deleted is the UID of a deleted object. The API server does not say at which version it went.
	Deleted types.UID `json:"deleted,omitempty"`
	// Found is true if that object was only found to be gone, and someone else may have deleted it.
	Found bool `json:"found,omitempty"`
}

// ReceiptOf returns the receipt of the write that left an object as it is.
func ReceiptOf(kind graph.Kind, object manifest.Object) Receipt {
	return Receipt{Kind: kind, Name: object.GetName(), Version: object.GetResourceVersion()}
}

// DeletionOf returns the receipt of an object's deletion.
func DeletionOf(kind graph.Kind, object manifest.Object) Receipt {
	receipt := ReceiptOf(kind, object)
	receipt.Deleted = object.GetUID()
	return receipt
}
