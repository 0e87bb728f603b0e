// Package lint checks manifests with no cluster: each against its CRD, and all of a tenant against each other.
package lint

import (
	"context"

	"github.com/folioperms/folio-perms/internal/cli/input"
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

// Files checks the manifests in files.
func Files(ctx context.Context, files []input.File, options Options) (Report, error) {
	report := Report{Findings: Findings{}}
	var documents []input.Document
	for _, file := range files {
		found, err := input.Documents(file.Name, file.Content)
		if malformed := input.AsError(err); malformed != nil {
			report.Findings.add(Error, malformed.Position, "%s", malformed.Message)
		} else if err != nil {
			return Report{}, err
		}
		for _, d := range found {
			if !IsForeign(d) {
				documents = append(documents, d)
			}
		}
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
	for id, manifests := range tenants {
		if err := checkTenant(ctx, id, manifests, &report.Findings); err != nil {
			return Report{}, err
		}
	}
	report.Findings.sort()
	report.Checked, report.Errors, report.Warnings = len(documents), report.Findings.count(Error), report.Findings.count(Warning)
	return report, nil
}
