package main

import (
	"context"
	"fmt"

	"github.com/google/go-containerregistry/pkg/authn"
	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/remote"
)

// parseTarget assumes no registry, so that a forgotten host cannot publish the image.
func parseTarget(target, defaultTag string) (name.Tag, error) {
	tag, err := name.NewTag(target, name.WithDefaultTag(defaultTag), name.WithDefaultRegistry(""))
	if err == nil && tag.RegistryStr() == "" {
		return name.Tag{}, fmt.Errorf("%q names no registry: write REGISTRY/REPOSITORY[:TAG]", target)
	}
	return tag, err
}

// push returns the name that it pushed to.
func push(ctx context.Context, index v1.ImageIndex, target, defaultTag string) (string, error) {
	tag, err := parseTarget(target, defaultTag)
	if err != nil {
		return "", err
	}
	if err := remote.WriteIndex(tag, index, remote.WithContext(ctx), remote.WithAuthFromKeychain(authn.DefaultKeychain)); err != nil {
		return "", fmt.Errorf("pushing %s: %w", tag.Name(), err)
	}
	return tag.Name(), nil
}
