package rest

import (
	"bytes"
	"sync"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
)

const (
	// generationSize is half of what the cache may hold.
	generationSize = 8 << 20
	// entryOverhead charges for the map, and for the user record that a key keeps alive.
	entryOverhead = 512
)

// replyKey is a user's expanded names or, with no user, a search for permissions.
// A changed user is another record, and so another key.
type replyKey struct {
	tenant tenant.ID
	user   *graph.User
	search string
	// asPlaces asks for the expansion itself instead of its reply.
	asPlaces bool
}

type keptReply struct {
	revision uint64
	body     []byte
	places   []graph.Place
}

// replyCache keeps replies together with the graph's revision that they were made from, so none is ever stale.
// When the young generation is full the old one is dropped, along with all that has not been asked for since.
type replyCache struct {
	mu         sync.Mutex
	young, old map[replyKey]keptReply
	youngSize  int
}

// held returns all that a user holds. Login's replies are too large to keep, but the walk behind them is not.
func (c *replyCache) held(id tenant.ID, s *graph.Snapshot, user *graph.User) []graph.Place {
	key, revision := replyKey{tenant: id, user: user, asPlaces: true}, s.Revision().Meanings
	places := c.get(key, revision).places
	if places == nil {
		places = graph.Places(s.Held(user).Nodes)
		c.put(key, keptReply{revision: revision, places: places})
	}
	return places
}

// get returns nothing unless it has the reply at that revision.
func (c *replyCache) get(key replyKey, revision uint64) keptReply {
	c.mu.Lock()
	defer c.mu.Unlock()
	if kept, ok := c.young[key]; ok && kept.revision == revision {
		return kept
	}
	if kept, ok := c.old[key]; ok && kept.revision == revision {
		c.keep(key, kept)
		return kept
	}
	return keptReply{}
}

// put keeps a reply, with a copy of its body, unless that would push out most of the others.
func (c *replyCache) put(key replyKey, kept keptReply) {
	if sizeOf(key, kept) > generationSize/4 {
		return
	}
	kept.body = bytes.Clone(kept.body)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.keep(key, kept)
}

func (c *replyCache) keep(key replyKey, kept keptReply) {
	size := sizeOf(key, kept)
	if c.young == nil || c.youngSize+size > generationSize {
		c.old, c.young, c.youngSize = c.young, map[replyKey]keptReply{}, 0
	}
	c.young[key] = kept
	c.youngSize += size
}

func sizeOf(key replyKey, kept keptReply) int {
	const placeSize = 4
	return len(kept.body) + placeSize*cap(kept.places) + len(key.search) + entryOverhead
}
