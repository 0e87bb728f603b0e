package main

import (
	"fmt"
	"maps"
	"slices"

	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/types"
)

const title = "folio-perms"

// buildIndex returns one image for each architecture. The same binaries always give the same digest.
func buildIndex(version string, binaries map[string]string) (v1.ImageIndex, error) {
	var index v1.ImageIndex = empty.Index
	for _, arch := range slices.Sorted(maps.Keys(binaries)) {
		platform := v1.Platform{OS: "linux", Architecture: arch}
		image, err := buildImage(version, platform, binaries[arch])
		if err != nil {
			return nil, fmt.Errorf("building the image for %s: %w", arch, err)
		}
		index = mutate.AppendManifests(index, mutate.IndexAddendum{Add: image, Descriptor: v1.Descriptor{Platform: &platform}})
	}
	return index, nil
}

// buildImage does what the last stage of the Dockerfile does.
func buildImage(version string, platform v1.Platform, binary string) (v1.Image, error) {
	layer, err := rootLayer(binary)
	if err != nil {
		return nil, err
	}
	base := mutate.ConfigMediaType(mutate.MediaType(empty.Image, types.OCIManifestSchema1), types.OCIConfigJSON)
	base, err = mutate.ConfigFile(base, &v1.ConfigFile{
		OS: platform.OS, Architecture: platform.Architecture, RootFS: v1.RootFS{Type: "layers"},
		Config: v1.Config{
			User: "65532:65532", Entrypoint: []string{binaryPath}, Cmd: []string{"serve"}, ExposedPorts: map[string]struct{}{"8081/tcp": {}},
			Labels: map[string]string{"org.opencontainers.image.title": title, "org.opencontainers.image.version": version},
		},
	})
	if err != nil {
		return nil, err
	}
	return mutate.AppendLayers(base, layer)
}
