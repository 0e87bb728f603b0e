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
	a := u.Audit.Get()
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
	created, creator, err := parseDeed(words[1], words[2])
	if err != nil {
		return nil, err
	}
	u := &graph.User{UserID: userID, ID: words[0], Audit: creator.Made(created)}
	if len(words) == 5 {
		updated, updater, err := parseDeed(words[3], words[4])
		if err != nil {
			return nil, err
		}
		audit := *u.Audit.Get()
		audit.UpdatedDate, audit.UpdatedByUserID = graph.FormatDate(time.UnixMilli(updated)), updater.userID
		u.Audit = graph.Keep(&audit)
	}
	return u, nil
}

func parseDeed(when, who string) (milliseconds int64, _ *actor, err error) {
	if milliseconds, err = strconv.ParseInt(when, 36, 64); err != nil {
		return 0, nil, err
	}
	by, err := parseActor(who)
	return milliseconds, by, err
}

type actor struct {
	graph.Maker
	word, userID string
}

var (
	noActor = &actor{Maker: graph.NewMaker(""), word: nobody}
	// lastActor is shared by the many records that one loader made.
	lastActor atomic.Pointer[actor]
)

func parseActor(word string) (*actor, error) {
	if word == nobody {
		return noActor, nil
	}
	if last := lastActor.Load(); last != nil && last.word == word {
		return last, nil
	}
	raw, err := base64.RawURLEncoding.DecodeString(word)
	if err != nil {
		return nil, err
	}
	id, err := uuid.FromBytes(raw)
	if err != nil {
		return nil, err
	}
	userID := id.String()
	parsed := &actor{graph.NewMaker(userID), word, userID}
	lastActor.Store(parsed)
	return parsed, nil
}
