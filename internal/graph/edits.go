package graph

import "slices"

// Edit changes every list of names that has Name: it gains Add, or loses Name if Add is empty.
type Edit struct {
	Name string `json:"name"`
	Add  string `json:"add,omitempty"`
	// In limits an edit in a module's history to one of its sets.
	In string `json:"in,omitempty"`
}

// Edits apply in order.
type Edits []Edit

// For returns the edits that concern a set.
func (edits Edits) For(set string) Edits {
	other := func(e Edit) bool { return e.In != "" && e.In != set }
	if !slices.ContainsFunc(edits, other) {
		return edits
	}
	return slices.DeleteFunc(slices.Clone(edits), other)
}

// Apply returns names as the edits leave them, and the edits that had an effect. It does not change its argument.
func (edits Edits) Apply(names []string) ([]string, Edits) {
	var effective Edits
	for _, edit := range edits {
		if !slices.Contains(names, edit.Name) || edit.Add != "" && slices.Contains(names, edit.Add) {
			continue
		}
		effective = append(effective, edit)
		if edit.Add == "" {
			names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == edit.Name })
		} else {
			names = append(slices.Clip(names), edit.Add)
		}
	}
	return names, effective
}
