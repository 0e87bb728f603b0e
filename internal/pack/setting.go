// Package pack says how records are kept in PermissionPacks, and which copy counts while one moves in or out.
// It calls no API server: package kube does the writing.
package pack

import (
	"fmt"
	"slices"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Setting says what a tenant packs. It is a flag's value too.
type Setting struct{ Users, Modules bool }

// Kinds are the kinds of record that can be packed.
var Kinds = []graph.Kind{graph.KindPermission, graph.KindUser}

// ObjectLimit is the most objects of one kind that Kubernetes advises for a cluster.
const ObjectLimit = 10_000

const (
	usersWord   = "users"
	modulesWord = "modules"
)

// WordFor returns the word for a kind in a setting, and in the names of its packs.
func WordFor(kind graph.Kind) string {
	if kind == graph.KindUser {
		return usersWord
	}
	return modulesWord
}

// SettingOf reads the annotation of a tenant's namespace.
func SettingOf(namespace metav1.Object) (setting Setting, err error) {
	if err := setting.Set(namespace.GetAnnotations()[v1alpha1.PackAnnotation]); err != nil {
		return Setting{}, fmt.Errorf("annotation %s of namespace %s: %w", v1alpha1.PackAnnotation, namespace.GetName(), err)
	}
	return setting, nil
}

// Set implements pflag.Value.
func (s *Setting) Set(list string) error {
	for word := range strings.SplitSeq(list, ",") {
		switch strings.TrimSpace(word) {
		case usersWord:
			s.Users = true
		case modulesWord:
			s.Modules = true
		case "":
		default:
			return fmt.Errorf("%s cannot be packed: give %s, %s, or both with a comma", usertext.Quote(word), usersWord, modulesWord)
		}
	}
	return nil
}

func (s *Setting) String() string {
	var words []string
	for _, kind := range slices.Backward(Kinds) {
		if s.Packs(kind) {
			words = append(words, WordFor(kind))
		}
	}
	return strings.Join(words, ",")
}

// Type implements pflag.Value.
func (*Setting) Type() string { return "list" }

// Packs reports whether records of a kind are packed where they can be.
func (s *Setting) Packs(kind graph.Kind) bool {
	return kind == graph.KindUser && s.Users || kind == graph.KindPermission && s.Modules
}

// Advice says that packing exists, if there are more objects of a kind than is advised.
func Advice(kind graph.Kind, objects int) string {
	if objects <= ObjectLimit || !slices.Contains(Kinds, kind) {
		return ""
	}
	return fmt.Sprintf("%d %s objects are more than the %d that Kubernetes advises for a kind: "+
		"to keep many records in one object, list %s in the annotation %s of the tenant's namespace", objects, kind, ObjectLimit, WordFor(kind), v1alpha1.PackAnnotation)
}
