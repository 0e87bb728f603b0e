package people

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// maxWord is longer than any username or barcode, and short enough for a request line however it is escaped.
const maxWord = 300

// Match is whom a word stands for.
type Match struct {
	// User is a userId or, if the word was one, a record id.
	User string
	Err  error
}

// Unknown is the error for a word that stands for nobody.
type Unknown struct{ Reason string }

func (u Unknown) Error() string { return u.Reason }

// Resolve finds whom each word stands for: a UUID, a username, a barcode, or the name of an object, which objectOwner looks up.
// Blanks around a word count only if that finds someone.
func (d *Directory) Resolve(ctx context.Context, words []string, objectOwner func(context.Context, string) (string, error)) (map[string]Match, error) {
	var forms []string
	for _, word := range words {
		for _, form := range []string{word, strings.TrimSpace(word)} {
			if !usertext.IsUUID(strings.TrimSpace(form)) && form != "" && len(form) <= maxWord {
				forms = append(forms, form)
			}
		}
	}
	forms = namelist.Unique(forms)
	var found []okapi.Person
	for _, field := range []string{"username", "barcode"} {
		more, err := d.search(ctx, field, forms)
		if err != nil && !d.Optional {
			return nil, err
		} else if err != nil {
			d.giveUp(err)
		}
		found = append(found, more...)
	}
	// mod-users takes neither case nor accents into account.
	fits := map[string][]string{}
	for _, p := range found {
		for _, value := range []string{p.Username, p.Barcode} {
			fits[usertext.Fold(value)] = namelist.Union(fits[usertext.Fold(value)], []string{p.ID})
		}
	}
	candidates := map[string][]string{}
	for _, form := range forms {
		candidates[form] = fits[usertext.Fold(form)]
		if objectname.For(form, 0) != form {
			continue
		}
		if owner, err := objectOwner(ctx, form); err != nil {
			return nil, err
		} else if owner != "" {
			candidates[form] = namelist.Union(candidates[form], []string{owner})
		}
	}
	matches := map[string]Match{}
	for _, word := range words {
		matches[word] = d.match(ctx, word, candidates)
	}
	return matches, nil
}

func (d *Directory) match(ctx context.Context, word string, candidates map[string][]string) Match {
	trimmed, ids := strings.TrimSpace(word), candidates[word]
	if len(ids) == 0 {
		ids = candidates[trimmed]
	}
	switch {
	case usertext.IsUUID(trimmed):
		return Match{User: strings.ToLower(trimmed)}
	case len(ids) == 1:
		return Match{User: ids[0]}
	case len(ids) > 1:
		shown := d.Shown(ctx, ids...)
		labels := make([]string, len(ids))
		for i, id := range ids {
			labels[i] = strings.TrimSuffix(id+" is "+shown.Label(id), " is "+id)
		}
		return Match{Err: fmt.Errorf("%s fits %d people; give the userId of one: %s", usertext.Quote(word), len(ids), usertext.Sample(labels))}
	case !d.Readable():
		return Match{Err: Unknown{fmt.Sprintf("%s is no userId and no object's name, and usernames and barcodes need mod-users", usertext.Quote(word))}}
	case roundedNumber.MatchString(trimmed):
		return Match{Err: Unknown{fmt.Sprintf("%s looks like a barcode that a spreadsheet has rounded: format that column as text", usertext.Quote(word))}}
	default:
		return Match{Err: Unknown{fmt.Sprintf("nobody has the username, barcode or object name %s", usertext.Quote(word))}}
	}
}

var roundedNumber = regexp.MustCompile(`^\d([.,]\d+)?E\+\d+$`)
