package rest

import (
	"cmp"
	"slices"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
)

const (
	defaultHolders = 100
	maxSearch      = 1000
)

// single returns a parameter that must be given exactly once.
func (r *request) single(name string) (string, error) {
	if values := r.params.All(name); len(values) == 1 && values[0] != "" {
		return values[0], nil
	}
	return "", fault.Invalid.New("parameter %s is required, once", name)
}

// askAbout answers a question about the user with a userId, a record id or an object name.
func (r *request) askAbout(id string, write func(*reading, *graph.User) error) error {
	var user *graph.User
	return r.readAt(func(g *graph.Graph) (err error) {
		user, err = access.FindUser(g, id)
		return err
	}, func(in *reading) error {
		if len(user.Temporary()) > 0 { // the snapshot may be as of another moment
			user = in.snapshot.UserByID(user.ID)
		}
		return write(in, user)
	})
}

// readAt is read for a question, which may be about the moment in the parameter at.
func (r *request) readAt(lookUp func(*graph.Graph) error, write func(*reading) error) error {
	at, err := readInstant("parameter at", r.params.Get("at"))
	if err != nil {
		return err
	}
	return r.read(lookUp, func(in *reading) error {
		if r.params.Get("at") != "" {
			in.snapshot = in.snapshot.AsOf(at)
		}
		return write(in)
	})
}

func canUser(r *request) error {
	id, err := r.single("user")
	names := r.params.All("permission")
	foresees := r.flag("change")
	if err == nil && len(names) == 0 && r.flag("all") {
		return r.askAbout(id, func(in *reading, user *graph.User) error { return writePlain(in, access.HoldingsOf(in.snapshot, user)) })
	}
	if err == nil && len(names) == 0 && !foresees {
		err = fault.Invalid.New("parameter permission is required; repeat it for a batch")
	}
	if err := cmp.Or(err, access.CheckBatch(names)); err != nil {
		return err
	}
	if foresees {
		return foresee(r, id, names)
	}
	return r.askAbout(id, func(in *reading, user *graph.User) error {
		return writePlain(in, access.Can(in.snapshot, user, names))
	})
}

func showChart(r *request) error {
	return r.readAt(nil, func(in *reading) error {
		envelope, users, err := access.ChartOf(in.searchBudget(), in.snapshot)
		if err != nil {
			return err
		}
		return writePlainList(in, envelope, "users", users)
	})
}

func explainAccess(r *request) error {
	id, err1 := r.single("user")
	name, err2 := r.single("permission")
	limit, err3 := r.integer("limit", defaultLimit, 1, access.MaxChains)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return err
	}
	return r.askAbout(id, func(in *reading, user *graph.User) error {
		why, err := access.Why(in.searchBudget(), in.snapshot, user, name, limit)
		if err != nil {
			return err
		}
		chains := slices.Values(why.Chains)
		why.Chains = [][]string{}
		return writePlainList(in, why, "chains", chains)
	})
}

func listHolders(r *request) error {
	if r.flag("all") && !r.params.Has("permission") {
		return showChart(r)
	}
	name, err1 := r.single("permission")
	page, err2 := r.page(defaultHolders)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	return r.readAt(nil, func(in *reading) error {
		envelope, holders, err := access.WhoCan(in.searchBudget(), in.snapshot, name, r.params.Get("after"), page)
		if err != nil {
			return err
		}
		return writePlainList(in, envelope, "holders", holders)
	})
}

func showTree(r *request) error {
	name, err := r.single("permission")
	if err != nil {
		return err
	}
	return r.read(nil, func(in *reading) error {
		envelope := access.Tree{Up: r.flag("up"), Nodes: []access.TreeNode{}}
		nodes, err := access.TreeNodes(in.snapshot, name, envelope.Up)
		if err != nil {
			return err
		}
		return writePlainList(in, envelope, "nodes", nodes)
	})
}

func listNames(r *request) error {
	name, words, managedBy := r.params.Get("permission"), r.params.Get("search"), ""
	if len(words) > maxSearch {
		return fault.Invalid.New("parameter search is longer than the limit of %d bytes", maxSearch)
	}
	return r.read(func(g *graph.Graph) error {
		managedBy = access.Manager(g, name)
		return nil
	}, func(in *reading) (err error) {
		var envelope access.Names
		switch {
		case r.params.Has("permission"):
			envelope, err = access.NameOf(in.snapshot, name)
		case r.params.Has("search"):
			envelope = access.SearchNames(in.snapshot, words)
		default:
			envelope = access.AllNames(in.snapshot)
		}
		if err != nil {
			return err
		}
		names := slices.Values(envelope.Permissions)
		envelope.Permissions, envelope.ManagedBy = []access.Name{}, managedBy
		return writePlainList(in, envelope, "permissions", names)
	})
}

func showOverview(r *request) error {
	now := r.call().Moment()
	return r.read(nil, func(in *reading) error {
		overview, err := access.OverviewOf(in.searchBudget(), in.snapshot, now)
		if err != nil {
			return err
		}
		return writePlain(in, overview)
	})
}
