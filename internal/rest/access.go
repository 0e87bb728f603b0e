package rest

import (
	"cmp"
	"encoding/json"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
)

const defaultHolders = 100

// single returns a parameter that must be given exactly once.
func (r *request) single(name string) (string, error) {
	if values := r.params[name]; len(values) == 1 && values[0] != "" {
		return values[0], nil
	}
	return "", fault.Invalid.New("parameter %s is required, once", name)
}

// answer replies with what ask makes of the graph, unless a parameter was bad. These routes are ours, so they are plain JSON.
func answer[T any](r *request, badParameter error, ask func(*graph.Graph) (T, error)) error {
	if badParameter != nil {
		return badParameter
	}
	return r.read(func(w *jsonWriter, g *graph.Graph) error {
		result, err := ask(g)
		if err != nil {
			return err
		}
		encoded, err := json.Marshal(result)
		w.raw(encoded)
		return err
	})
}

func canUser(r *request) error {
	user, err := r.single("user")
	if err == nil && !r.params.Has("permission") {
		err = fault.Invalid.New("parameter permission is required; repeat it for a batch")
	}
	return answer(r, err, func(g *graph.Graph) (access.Verdict, error) { return access.Can(g, user, r.params["permission"]) })
}

func explainAccess(r *request) error {
	user, err1 := r.single("user")
	name, err2 := r.single("permission")
	limit, err3 := r.integer("limit", defaultLimit, 1, access.MaxChains)
	return answer(r, cmp.Or(err1, err2, err3), func(g *graph.Graph) (access.Explanation, error) { return access.Why(g, user, name, limit) })
}

func listHolders(r *request) error {
	name, err1 := r.single("permission")
	page, err2 := r.page(defaultHolders)
	return answer(r, cmp.Or(err1, err2), func(g *graph.Graph) (access.Holders, error) {
		return access.WhoCan(g, name, r.params.Get("after"), page)
	})
}

func showTree(r *request) error {
	name, err := r.single("permission")
	return answer(r, err, func(g *graph.Graph) (access.Tree, error) { return access.TreeOf(g, name, r.flag("up")) })
}
