// Package namelist treats lists of names as ordered sets.
package namelist

import (
	"maps"
	"slices"
)

// Set is a set of strings.
type Set map[string]bool

// SetOf makes a set of names.
func SetOf(names []string) Set {
	set := make(Set, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

// Without returns the names that are not in others, in their order and each once.
func Without(names, others []string) []string {
	var kept []string
	seen := SetOf(others)
	for _, name := range names {
		if !seen[name] {
			seen[name] = true
			kept = append(kept, name)
		}
	}
	return kept
}

// SortedWithout is Without for a report: sorted, and an empty list rather than none.
func SortedWithout(names, others []string) []string {
	kept := append([]string{}, Without(names, others)...)
	slices.Sort(kept)
	return kept
}

// Unique returns names in their order, without repeats.
func Unique(names []string) []string {
	return Without(names, nil)
}

// Union returns names followed by those of more that it lacks.
func Union(names, more []string) []string {
	return slices.Concat(names, Without(more, names))
}

// Same reports whether two lists have the same names, in whatever order and however often.
func Same(a, b []string) bool { return maps.Equal(SetOf(a), SetOf(b)) }
