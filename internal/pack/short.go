package pack

import (
	"encoding/base64"
	"errors"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// A pack is stored anew with each write, so a user takes as little room as will do:
//
//	id,created[,createdBy[,updated,updatedBy]]
//
// Dates are Unix milliseconds in base 36, and the two userIds are base64, or "-" for none.
// What is left out of an update is the same as for the creation.

const nobody = "-"

// appendShort reports false if the user has something that the form cannot say.
func appendShort(text []byte, u *graph.User) ([]byte, bool) {
	a := u.Audit
	if a == nil || a.CreatedByUsername != "" || a.UpdatedByUsername != "" {
		return nil, false
	}
	created, ok1 := shortDate(a.CreatedDate)
	updated, ok2 := shortDate(a.UpdatedDate)
	creator, ok3 := shortActor(a.CreatedByUserID)
	updater, ok4 := shortActor(a.UpdatedByUserID)
	words := []string{u.ID, created, creator, updated, updater}
	if updated == created && updater == creator {
		if words = words[:3]; creator == nobody {
			words = words[:2]
		}
	}
	return append(text, strings.Join(words, ",")...), ok1 && ok2 && ok3 && ok4
}

func shortDate(date string) (string, bool) {
	t, err := time.Parse(time.RFC3339, date)
	return strconv.FormatInt(t.UnixMilli(), 36), err == nil && graph.FormatDate(t) == date
}

func shortActor(userID string) (string, bool) {
	if userID == "" {
		return nobody, true
	}
	id, err := uuid.Parse(userID)
	return base64.RawURLEncoding.EncodeToString(id[:]), err == nil && id.String() == userID
}

func parseShort(userID, text string) (*graph.User, error) {
	words := strings.Split(text, ",")
	if len(words) == 2 {
		words = append(words, nobody)
	}
	if len(words) != 3 && len(words) != 5 || !usertext.IsUUID(userID) || !usertext.IsUUID(words[0]) {
		return nil, errors.New("it is not in the form of a user")
	}
	var a graph.Audit
	var createdErr, updatedErr error
	a.CreatedDate, a.CreatedByUserID, createdErr = parseDeed(words[1], words[2])
	if a.UpdatedDate, a.UpdatedByUserID = a.CreatedDate, a.CreatedByUserID; len(words) == 5 {
		a.UpdatedDate, a.UpdatedByUserID, updatedErr = parseDeed(words[3], words[4])
	}
	return &graph.User{UserID: userID, ID: words[0], Audit: &a}, errors.Join(createdErr, updatedErr)
}

func parseDeed(when, who string) (date, userID string, _ error) {
	milliseconds, err := strconv.ParseInt(when, 36, 64)
	if date = graph.FormatDate(time.UnixMilli(milliseconds)); err != nil || who == nobody {
		return date, "", err
	}
	raw, err := base64.RawURLEncoding.DecodeString(who)
	if err != nil {
		return "", "", err
	}
	id, err := uuid.FromBytes(raw)
	return date, actors.shared(id), err
}

// actorCache lets the many records that one loader made share its userId.
type actorCache struct{ last atomic.Pointer[actor] }

type actor struct {
	id   uuid.UUID
	text string
}

var actors actorCache

func (c *actorCache) shared(id uuid.UUID) string {
	last := c.last.Load()
	if last == nil || last.id != id {
		last = &actor{id, id.String()}
		c.last.Store(last)
	}
	return last.text
}
