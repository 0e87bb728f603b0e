package input

import "fmt"

// The limits on all that one command reads. A backup of 100,000 users takes a third of them or less.
// Values and objects are counted too, since a few bytes make one and it takes far more to hold.
const (
	MaxTotal   = 256 * MiB
	maxValues  = 10_000_000
	maxObjects = 1_000_000
)

// The limits on one document. YAML's parsers hold it whole, at hundreds of bytes a value.
const (
	maxYAMLDocument = 8 * MiB
	maxYAMLValues   = 500_000
	maxDepth        = 200
	maxListDepth    = 8
)

// usage is how much a Parser has made of its files.
type usage struct {
	bytes           Size
	values, objects int
}

func (u usage) check(file string) error {
	var limit string
	switch {
	case u.bytes > MaxTotal:
		limit = MaxTotal.String()
	case u.values > maxValues:
		limit = fmt.Sprint(maxValues, " values")
	case u.objects > maxObjects:
		limit = fmt.Sprint(maxObjects, " objects")
	default:
		return nil
	}
	return pastTotal(file, limit)
}

func pastTotal(file, limit string) error {
	return fmt.Errorf("%s takes the input past the limit of %s in all", file, limit)
}

func tooDeep(at Position) error {
	return at.Errorf("the document is past the limit on nesting of %d levels", maxDepth)
}
