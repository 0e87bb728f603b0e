// Package config carries the manifests that the binary needs wherever it runs.
package config

import (
	"embed"
	"fmt"
	"io/fs"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"sigs.k8s.io/yaml"
)

//go:embed crd/bases/*.yaml
var crdFiles embed.FS

// SampleLibrary is a small library to try things on.
//
//go:embed samples/library.yaml
var SampleLibrary []byte

// CRDManifests returns the CRDs as YAML documents.
func CRDManifests() ([][]byte, error) {
	paths, err := fs.Glob(crdFiles, "crd/bases/*.yaml")
	if err != nil {
		return nil, err
	}
	manifests := make([][]byte, len(paths))
	for i, path := range paths {
		if manifests[i], err = crdFiles.ReadFile(path); err != nil {
			return nil, err
		}
	}
	return manifests, nil
}

// CRDs returns the definitions of all kinds.
func CRDs() ([]apiextensionsv1.CustomResourceDefinition, error) {
	manifests, err := CRDManifests()
	if err != nil {
		return nil, err
	}
	crds := make([]apiextensionsv1.CustomResourceDefinition, len(manifests))
	for i, manifest := range manifests {
		if err := yaml.UnmarshalStrict(manifest, &crds[i]); err != nil {
			return nil, fmt.Errorf("reading a built-in CRD: %w", err)
		}
	}
	return crds, nil
}
