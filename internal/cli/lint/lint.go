// Package lint checks manifests with no cluster: each against its CRD, and all of a tenant against each other.
package lint

import (
	"cmp"
	"context"
	"errors"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// Report is the outcome of a check.
type Report struct {
	// Checked counts the documents that are meant to be ours.
	Checked  int      `json:"checked"`
	Errors   int      `json:"errors"`
	Warnings int      `json:"warnings"`
	Findings Findings `json:"findings"`
}

// Check checks the manifests that were selected.
func Check(ctx context.Context, selection Selection, options Options) (Report, error) {
	report, documents := Report{Findings: Findings{}}, selection.Documents
	for _, malformed := range selection.Malformed {
		report.Findings.add(Error, malformed.Position, "%s", malformed.Message)
	}
	manifests, refused, err := Read(ctx, documents, options)
	if err != nil {
		return Report{}, err
	}
	report.Findings = append(report.Findings, refused...)

	tenants := map[tenant.ID][]Manifest{}
	for _, m := range manifests {
		tenants[m.Tenant] = append(tenants[m.Tenant], m)
	}
	if options.Base != nil && len(tenants) > 1 {
		return Report{}, errors.New("a base is one tenant's, and the manifests are of several")
	}
	for id, manifests := range tenants {
		if err := checkTenant(ctx, cmp.Or(options.Base, graph.New(string(id))), manifests, &report.Findings); err != nil {
			return Report{}, err
		}
	}
	report.Findings.sort()
	report.Checked, report.Errors, report.Warnings = len(documents), report.Findings.count(Error), report.Findings.count(Warning)
	return report, nil
}
