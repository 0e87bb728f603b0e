package graph

// Rendering is a node's record as an encoder wrote it. Snapshots share it until the record changes.
type Rendering struct {
	Record []byte
	// HoldersAt is where in Record the holders belong if they were too many to keep, and otherwise 0.
	HoldersAt int
	// The members are Record[MembersStart:MembersEnd], so that an expansion can take their place.
	MembersStart, MembersEnd int
	Name                     []byte
}

// Rendered returns the kept rendering of a permission or dummy, or keeps the one that render makes.
func (s *Snapshot) Rendered(place Place, render func(*Snapshot, *Node) Rendering) *Rendering {
	v := s.versions[place]
	v.rendered.Do(func() { v.rendering = render(s, s.At(place)) })
	return &v.rendering
}
