package naming

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hbollon/go-edlib"

	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Unknown is the error for a word that is no permission's name or display name.
type Unknown struct {
	Word string
	// Suggestions are what to type instead.
	Suggestions []string
}

func (u *Unknown) Error() string {
	return fmt.Sprintf("permission %s does not exist%s", usertext.Quote(u.Word), DidYouMean(u.Suggestions))
}

// DidYouMean ends a message with suggestions, if there are any.
func DidYouMean(suggestions []string) string {
	if len(suggestions) == 0 {
		return ""
	}
	return "; did you mean " + usertext.Sample(suggestions) + "?"
}

// Resolve returns the name of the permission that a word stands for. An exact name always wins.
// Blanks around the word, and the case of a display name, count only if that settles it.
func (c Catalogue) Resolve(word string) (string, error) {
	if c.Has(word) {
		return word, nil
	}
	candidates := c.byTitle[fold(word)]
	for _, exact := range []string{word, strings.TrimSpace(word)} {
		if same := slices.DeleteFunc(slices.Clone(candidates), func(name string) bool { return c.byName[name].DisplayName != exact }); len(same) > 0 {
			candidates = same
			break
		}
	}
	if trimmed := strings.TrimSpace(word); c.Has(trimmed) {
		// A set that is called just as the untrimmed word may lie in wait for it.
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(name string) bool { return c.byName[name].DisplayName != word })
		candidates = namelist.Union(candidates, []string{trimmed})
	} else if len(candidates) > 0 {
		// So may one that is called as a name with a slip of case.
		candidates = namelist.Union(candidates, c.byFolded[fold(word)])
	}
	// What Title shows can be pasted.
	if _, tail, found := strings.Cut(word[max(len(word)-len(" ()")-uuidLength, 0):], " ("); found && c.Title(strings.TrimSuffix(tail, ")")) == word {
		return strings.TrimSuffix(tail, ")"), nil
	}
	switch len(candidates) {
	case 0:
		return "", &Unknown{word, c.Suggest(word)}
	case 1:
		return candidates[0], nil
	default:
		return "", fmt.Errorf("%s could be any of %d permissions; give one of their names, which tree and compare take too: %s", usertext.Quote(word), len(candidates), usertext.Sample(candidates))
	}
}

const (
	uuidLength     = 36
	maxSuggestions = 5
	// maxSlips is how many letters may differ in a long name that is taken for another.
	maxSlips = 2
)

// Suggest returns what someone who typed an unknown word may have meant: near misses or, without any, what has the word in it.
func (c Catalogue) Suggest(word string) []string {
	names := c.nearest(word)
	if len(names) == 0 && len(strings.TrimSpace(word)) > 2 {
		for _, p := range c.Search(word) {
			if !p.Dummy && !p.Deprecated {
				names = append(names, p.PermissionName)
			}
		}
	}
	names = names[:min(len(names), maxSuggestions)]
	return c.Titles(names).All(names)
}

// Corrector returns a function that gives one name or none for a typo, and remembers it. A manifest needs the name, not the title.
func (c Catalogue) Corrector() func(typo string) []string {
	known := map[string][]string{}
	return func(typo string) []string {
		if _, asked := known[typo]; !asked {
			names := c.nearest(typo)
			known[typo] = names[:min(len(names), 1)]
		}
		return known[typo]
	}
}

// nearest returns the live permissions whose name or display name is the fewest slips of the hand away from a word.
func (c Catalogue) nearest(word string) (names []string) {
	typed := fold(word)
	length := utf8.RuneCountInString(typed)
	allowed := min(maxSlips, length/3)
	for _, p := range c.all {
		slips := allowed + 1
		for _, text := range []string{p.PermissionName, p.DisplayName} {
			if gap := utf8.RuneCountInString(text) - length; text != "" && max(gap, -gap) <= allowed && !p.Dummy && !p.Deprecated {
				slips = min(slips, edlib.OSADamerauLevenshteinDistance(typed, fold(text)))
			}
		}
		if slips < allowed {
			names, allowed = nil, slips
		}
		if slips == allowed {
			names = append(names, p.PermissionName)
		}
	}
	return names
}
