package rest

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

type tenantBody struct {
	ModuleFrom string     `json:"module_from"`
	ModuleTo   string     `json:"module_to"`
	Purge      okapi.Bool `json:"purge"`
	// Parameters mostly ask for reference and sample data, of which this module has none.
	Parameters []struct {
		Key   string          `json:"key"`
		Value json.RawMessage `json:"value"`
	} `json:"parameters"`
}

func (b tenantBody) forced() bool {
	for _, p := range b.Parameters {
		if p.Key == service.ForceParameter && strings.EqualFold(strings.Trim(string(p.Value), `"`), "true") {
			return true
		}
	}
	return false
}

// changeTenant is done when it answers, which Okapi learns from the missing Location.
// A job would have to be polled on the replica that started it.
func (s *Server) changeTenant(r *request) error {
	var body tenantBody
	if _, err := decode(r, &body, okapi.IgnoreUnknown); err != nil {
		return err
	}
	if err := s.Graphs.Ready(); err != nil {
		return err
	}
	return r.change(manyRecords, func(ctx context.Context, call service.Call) (err error) {
		switch purge := bool(body.Purge); {
		case body.ModuleTo != "" || body.ModuleFrom == "" && !purge:
			if !body.forced() {
				err = s.Service.CheckArrival(ctx, call.Tenant, body.ModuleFrom, body.ModuleTo)
			}
			if err == nil {
				err = s.Service.EnableTenant(ctx, call)
			}
		case purge:
			var kept []string
			kept, err = s.Service.PurgeTenant(ctx, call)
			r.reportKept(kept)
		default:
			err = s.Service.DisableTenant(call)
		}
		if err != nil {
			return err
		}
		return r.noContent()
	})
}

// findTenantJob knows no job, since changeTenant leaves none.
func findTenantJob(r *request) error {
	id := r.pathParam("id")
	if !usertext.IsUUID(id) {
		return fault.Invalid.New("job id %s is not a UUID", usertext.Quote(id))
	}
	return fault.NotFound.New("tenant %s has no job %s: POST /_/tenant finishes its work before it answers", usertext.Quote(string(r.tenant)), id)
}

func (s *Server) installModule(r *request) error {
	var body okapi.ModulePermissions
	sent, err := decode(r, &body, okapi.IgnoreUnknown)
	if err != nil {
		return err
	}
	definition, err := body.Definition()
	if err != nil {
		return err
	}
	return r.write(manyRecords, func(ctx context.Context, call service.Call) error {
		if err := s.Service.InstallModule(ctx, call, definition); err != nil {
			return err
		}
		return send(r.Writer, http.StatusCreated, jsonType, sent)
	})
}
