package graph

import "github.com/folioperms/folio-perms/internal/hashindex"

type recordPointer interface {
	comparable
	Record
}

// keyed holds at most one record for each value of keyOf.
type keyed[R recordPointer] struct {
	hashindex.Index[R]
	keyOf func(R) string
}

func (k *keyed[R]) get(key string) (R, bool) {
	return k.Find(key, func(r R) bool { return k.keyOf(r) == key })
}

func (k *keyed[R]) delete(key string) {
	if r, ok := k.get(key); ok {
		k.Remove(key, r)
	}
}
