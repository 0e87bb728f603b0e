package rest

import (
	"bytes"
	"sync"

	"github.com/folioperms/folio-perms/internal/graph"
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
	graph  *graph.Graph
	user   *graph.User
	search string
}

type keptReply struct {
	revision uint64
	body     []byte
}

// replyCache keeps replies together with the graph's revision that they were made from, so none is ever stale.
// When the young generation is full the old one is dropped, along with all that has not been asked for since.
type replyCache struct {
	mu         sync.Mutex
	young, old map[replyKey]keptReply
	youngSize  int
}

// get returns nil unless it has the reply at that revision.
func (c *replyCache) get(key replyKey, revision uint64) []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	if kept, ok := c.young[key]; ok && kept.revision == revision {
		return kept.body
	}
	if kept, ok := c.old[key]; ok && kept.revision == revision {
		c.keep(key, kept)
		return kept.body
	}
	return nil
}

// put keeps a copy of body, unless that would push out most of the others.
func (c *replyCache) put(key replyKey, revision uint64, body []byte) {
	if len(body) > generationSize/4 {
		return
	}
	kept := keptReply{revision, bytes.Clone(body)}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.keep(key, kept)
}

func (c *replyCache) keep(key replyKey, kept keptReply) {
	size := len(kept.body) + len(key.search) + entryOverhead
	if c.young == nil || c.youngSize+size > generationSize {
		c.old, c.young, c.youngSize = c.young, map[replyKey]keptReply{}, 0
	}
	c.young[key] = kept
	c.youngSize += size
}
