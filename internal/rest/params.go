package rest

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/folioperms/folio-perms/internal/cql"
	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/query"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	defaultLimit = 10
	// MaxFilterEntries bounds hasPermissions, memberOf and ownedBy, each of which costs a walk.
	MaxFilterEntries = 100
)

func (r *request) flag(name string) bool { return strings.EqualFold(r.params.Get(name), "true") }

func (r *request) integer(name string, fallback, lowest, highest int) (int, error) {
	if !r.params.Has(name) {
		return fallback, nil
	}
	value := r.params.Get(name)
	n, err := strconv.Atoi(value)
	if err != nil || n < lowest || n > highest {
		return 0, fault.Invalid.New("parameter %s must be a whole number from %d to %d, not %s", name, lowest, highest, usertext.Quote(value))
	}
	return n, nil
}

// page reads limit and offset. The older length and start override them, unless they have their default values.
func (r *request) page(fallbackLimit int) (query.Page, error) {
	limit, err1 := r.integer("limit", fallbackLimit, 0, math.MaxInt32)
	offset, err2 := r.integer("offset", 0, 0, math.MaxInt32)
	length, err3 := r.integer("length", fallbackLimit, 1, math.MaxInt32)
	start, err4 := r.integer("start", 1, 1, math.MaxInt32)
	if length != fallbackLimit {
		limit = length
	}
	if start != 1 {
		offset = start - 1
	}
	return query.Page{Offset: offset, Limit: limit}, cmp.Or(err1, err2, err3, err4)
}

func (r *request) search() (s query.Search, err error) {
	if s.Page, err = r.page(defaultLimit); err != nil {
		return s, err
	}
	switch mode := r.params.Get("totalRecords"); mode {
	case "", "auto", "exact", "estimated", "none": // the exact total costs nothing extra
	default:
		return s, fault.Invalid.New("parameter totalRecords must be exact, estimated, none or auto, not %s", usertext.Quote(mode))
	}
	if s.Query, err = cql.Parse(r.params.Get("query")); err != nil {
		return s, err
	}
	keys, err := cql.ParseSort(r.params.Get("sortBy"))
	s.Sort = append(s.Sort, keys...)
	return s, err
}

// filter reads a comma-separated list. A comma in brackets is text, as in SYS#…#[GET, PUT].
func (r *request) filter(name string) ([]string, error) {
	var entries []string
	for _, value := range r.params.All(name) {
		start, inBrackets := 0, false
		for i := 0; i <= len(value); i++ {
			if i < len(value) && (value[i] != ',' || inBrackets) {
				inBrackets = value[i] == '[' || inBrackets && value[i] != ']'
				continue
			}
			if entry := strings.TrimSpace(value[start:i]); entry != "" {
				entries = append(entries, entry)
			}
			start = i + 1
		}
	}
	if len(entries) > MaxFilterEntries {
		return nil, fault.Invalid.New("parameter %s has %d entries, and the limit is %d", name, len(entries), MaxFilterEntries)
	}
	return entries, nil
}

func (r *request) userKey() (service.UserKey, error) {
	field := r.params.Get("indexField")
	if field != "" && field != "id" && field != "userId" {
		return service.UserKey{}, fault.Invalid.New("parameter indexField must be id or userId, not %s", usertext.Quote(field))
	}
	return service.UserKey{Value: r.pathParam("id"), ByUserID: field == "userId"}, nil
}
