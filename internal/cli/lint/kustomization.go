package lint

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/manifest"
)

var kustomizationNames = []string{"kustomization.yaml", "kustomization.yml", "Kustomization"}

func isKustomizationName(path string) bool {
	return slices.Contains(kustomizationNames, filepath.Base(path))
}

// kustomization is a file of kustomize, as far as it bears on our manifests.
type kustomization struct {
	source
	fields  kustomizationFields
	members map[string]json.RawMessage
}

type kustomizationFields struct {
	Resources         []string          `json:"resources"`
	Bases             []string          `json:"bases"`
	Namespace         string            `json:"namespace"`
	CommonLabels      map[string]string `json:"commonLabels"`
	CommonAnnotations map[string]string `json:"commonAnnotations"`
	Labels            []labelSet        `json:"labels"`
	Patches           []patch           `json:"patches"`
}

type labelSet struct {
	Pairs  map[string]string `json:"pairs"`
	Fields json.RawMessage   `json:"fields"`
}

type patch struct {
	Target struct {
		Kind string `json:"kind"`
	} `json:"target"`
}

// readKustomization says no to a file that only has the name, such as Flux's object of that kind.
func readKustomization(file source) (k kustomization, ok bool, _ error) {
	k.source = file
	documents, err := input.Documents(file.Name, file.Content)
	switch {
	case err != nil:
		return k, false, err
	case len(documents) == 0:
		return k, true, nil
	case documents[0].APIVersion != "" && !strings.HasPrefix(documents[0].APIVersion, "kustomize.config.k8s.io/"):
		return k, false, nil
	case len(documents) > 1:
		return k, false, k.refusal("has several documents")
	}
	if err = json.Unmarshal(documents[0].JSON, &k.members); err == nil {
		err = json.Unmarshal(documents[0].JSON, &k.fields)
	}
	if err != nil {
		return k, false, k.refusal("has a value of the wrong type (%s)", err)
	}
	return k, true, nil
}

var (
	// harmlessMembers are followed, or concern only other kinds.
	harmlessMembers = []string{"apiVersion", "kind", "metadata", "resources", "bases", "namespace",
		"configMapGenerator", "secretGenerator", "generatorOptions", "images", "replicas", "sortOptions", "buildMetadata"}
	// changingMembers change the listed objects, and add none.
	changingMembers = []string{"namePrefix", "nameSuffix", "commonLabels", "commonAnnotations", "labels",
		"patches", "patchesStrategicMerge", "patchesJson6902", "replacements", "vars", "transformers", "configurations", "crds", "openapi"}
	// plainKind is a target that is no pattern.
	plainKind = regexp.MustCompile(`^\w+$`)
)

// obstacle returns the first member that only kustomize can work out, if any. listsOurs says whether there is anything to change.
func (k kustomization) obstacle(listsOurs bool) string {
	for _, member := range slices.Sorted(maps.Keys(k.members)) {
		empty := slices.Contains([]string{"null", "[]", "{}", `""`}, string(k.members[member]))
		harmless := slices.Contains(harmlessMembers, member) || slices.Contains(changingMembers, member) && (!listsOurs || !k.fields.mayChangeAccess(member))
		if !empty && !harmless {
			return member
		}
	}
	return ""
}

func (f kustomizationFields) mayChangeAccess(member string) bool {
	switch member {
	case "commonLabels":
		return hasMark(f.CommonLabels)
	case "commonAnnotations":
		return hasMark(f.CommonAnnotations)
	case "labels":
		return slices.ContainsFunc(f.Labels, func(l labelSet) bool { return hasMark(l.Pairs) || l.Fields != nil })
	case "patches":
		return slices.ContainsFunc(f.Patches, func(p patch) bool {
			return !plainKind.MatchString(p.Target.Kind) || hasOurKind(input.Document{Kind: p.Target.Kind})
		})
	default:
		return true
	}
}

// hasMark reports whether labels or annotations have a key that the operator reads.
func hasMark(pairs map[string]string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(pairs)), func(key string) bool {
		return manifest.IsToolMark(key) || strings.HasPrefix(key, v1alpha1.GroupVersion.Group+"/")
	})
}
