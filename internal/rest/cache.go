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
	// asNodes asks for the expansion itself instead of its reply.
	asNodes bool
}

type keptReply struct {
	revision uint64
	body     []byte
	nodes    []*graph.Node
}

// replyCache keeps replies together with the graph's revision that they were made from, so none is ever stale.
// When the young generation is full the old one is dropped, along with all that has not been asked for since.
type replyCache struct {
	mu         sync.Mutex
	young, old map[replyKey]keptReply
	youngSize  int
}

// held returns all that a user holds. Login's replies are too large to keep, but the walk behind them is not.
func (c *replyCache) held(g *graph.Graph, user *graph.User) []*graph.Node {
	key, revision := replyKey{graph: g, user: user, asNodes: true}, g.Revision().Meanings
	nodes := c.get(key, revision).nodes
	if nodes == nil {
		nodes = g.Held(user).Nodes
		c.put(key, keptReply{revision: revision, nodes: nodes})
	}
	return nodes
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
	const pointerSize = 8
	return len(kept.body) + pointerSize*cap(kept.nodes) + len(key.search) + entryOverhead
}
