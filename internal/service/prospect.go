package service

import (
	"cmp"
	"slices"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/policy"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Prospect is what granting or revoking names would meet with, so that a caller can check many changes before the first.
type Prospect struct {
	UserID string `json:"userId"`
	// HasRecord is false for a userId whose record has yet to be made.
	HasRecord bool `json:"hasRecord"`
	// Refusal says why the record cannot be changed at all, if that is so.
	Refusal string `json:"refusal,omitempty"`
	// Granted are the names that the user lists for good, and Implied those that Git's list holds without listing them.
	Granted []string `json:"granted"`
	Implied []string `json:"implied,omitempty"`
	// Temporary are the grants for a time that have not ended, implied ones too.
	Temporary []graph.Temporary `json:"temporary,omitempty"`
	Grants    []GrantOutcome    `json:"grants"`
}

// GrantOutcome is what granting one name would meet with.
type GrantOutcome struct {
	PermissionName string `json:"permissionName"`
	// Held is true if the user holds it already, perhaps through a set.
	Held bool `json:"held"`
	// Grantable is false for a name that nobody could grant, such as a dummy.
	Grantable bool `json:"grantable"`
	// Refusal says why the caller cannot grant it, if that is so.
	Refusal string `json:"refusal,omitempty"`
}

// Foresee begins the prospect of granting names one after another, each for a term, to a user whose record need not be stored.
// The function that it returns needs no lock: it takes the snapshot of the same moment, and judges by the rules.
func Foresee(g *graph.Graph, call Call, user *graph.User, names []string, term graph.Temporary) func(*graph.Snapshot) Prospect {
	now := call.Moment()
	p := Prospect{UserID: user.UserID, HasRecord: user.ID != "", Granted: append([]string{}, user.Permissions...), Grants: []GrantOutcome{}}
	if err := cmp.Or(CheckNotPurging(g), ownership.CheckChangeable(user)); err != nil {
		p.Refusal = fault.Message(err)
	}
	whole := ownership.WrittenOut(g, user)
	p.Implied = namelist.Without(graph.Listed(whole), user.Permissions)
	p.Temporary = slices.DeleteFunc(slices.Clone(graph.TemporaryOf(whole)), func(t graph.Temporary) bool { return !t.Until.After(now) })
	held, mayAssign := g.Held(user), call.assignTest(g, endOf(term))
	for _, name := range names {
		outcome := GrantOutcome{PermissionName: name, Held: held.Has(g.Lookup(name)), Grantable: checkGrant(g, name, anyoneMay) == nil}
		if err := cmp.Or(checkTerm(term, now), checkGrant(g, name, mayAssign)); err != nil {
			outcome.Refusal = fault.Message(err)
		}
		p.Grants = append(p.Grants, outcome)
	}
	return func(s *graph.Snapshot) Prospect {
		judge := policy.New(s, now, policy.Enforced)
		for i := 0; i < len(names) && slices.ContainsFunc(s.Rules(), policy.Enforced); i++ {
			if term.Name = names[i]; p.Grants[i].Refusal != "" {
				continue
			}
			next := withGrant(user, term, now)
			if err := checkUser(judge, user, next); err != nil {
				p.Grants[i].Refusal = fault.Message(err)
			} else {
				user = next
			}
		}
		return p
	}
}

func anyoneMay(string) error { return nil }

func checkGrant(g *graph.Graph, name string, mayAssign func(name string) error) error {
	if grantable(g, name) == nil {
		return fault.Invalid.New("permission %s does not exist", usertext.Quote(name))
	}
	return cmp.Or(checkNoDummy(g, []string{name}), mayAssign(name))
}
