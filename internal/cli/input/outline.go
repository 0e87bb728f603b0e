package input

import (
	"regexp"
	"slices"
	"strconv"
)

// outline is the line of a value and of each of its parts. It is far smaller than a parser's tree.
type outline struct {
	// key names a member of an object, whose line is that of the key.
	key   string
	line  int32
	list  bool
	parts []outline
}

var pathPart = regexp.MustCompile(`[^.\[\]]+`)

// find returns the part at a path such as spec.permissions[2], or at as much of that path as exists.
func (o outline) find(path string) outline {
	for _, step := range pathPart.FindAllString(path, -1) {
		i, err := strconv.Atoi(step)
		if !o.list || err != nil {
			i = slices.IndexFunc(o.parts, func(part outline) bool { return part.key == step })
		}
		if i < 0 || i >= len(o.parts) {
			break
		}
		o = o.parts[i]
	}
	return o
}

// item returns an item of a list, or the list itself if a YAML alias hides its items.
func (o outline) item(i int) outline {
	if o.list && i < len(o.parts) {
		return o.parts[i]
	}
	return o
}

// keyLines has the line of each key of one object.
type keyLines map[string]int

// add refuses a repeated key, of which a parser would silently keep one. A forgotten "---" looks like this.
func (k keyLines) add(key string, at Position) error {
	if first, repeated := k[key]; repeated {
		return at.Errorf("key %q is repeated; it was first given on line %d", key, first)
	}
	k[key] = at.Line
	return nil
}
