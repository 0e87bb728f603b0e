package cql

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/budget"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func isWordRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

var version = regexp.MustCompile(`^[0-9]+\.[0-9]`)

// splitWords yields the runs of letters, digits and underscores, with their inner dots and hyphens.
// A version after a hyphen is a word of its own, so that "users" finds mod-users-19.3.0.
func splitWords(s string) iter.Seq[string] {
	return func(yield func(string) bool) {
		start := -1
		for i, r := range s {
			inWord := isWordRune(r)
			if start >= 0 && (r == '.' || r == '-') {
				next, _ := utf8.DecodeRuneInString(s[i+1:])
				inWord = isWordRune(next) && (r == '.' || !unicode.IsDigit(next) || !version.MatchString(s[i+1:]))
			}
			switch {
			case inWord && start < 0:
				start = i
			case !inWord && start >= 0:
				if !yield(s[start:i]) {
					return
				}
				start = -1
			}
		}
		if start >= 0 {
			yield(s[start:])
		}
	}
}

// token is a word of a value, or a part of a hyphenated one. It spans the positions from start up to end.
type token struct {
	text       string
	start, end int
}

func tokenise(value string) iter.Seq[token] {
	return func(yield func(token) bool) {
		at := 0
		for word := range splitWords(value) {
			start := at
			if strings.Contains(word, "-") && !strings.Contains(word, ".") {
				for part := range strings.SplitSeq(word, "-") {
					if at++; !yield(token{part, at - 1, at}) {
						return
					}
				}
			} else {
				at++
			}
			if !yield(token{word, start, at}) {
				return
			}
		}
	}
}

// searchWord is a word of a term.
type searchWord struct {
	text   string
	prefix bool
}

func searchWords(term string) []searchWord {
	var words []searchWord
	for chunk := range strings.SplitSeq(string(newPattern(term, usertext.Fold)), anyRun) {
		if len(words) > 0 { // a star came before this chunk
			words[len(words)-1].prefix = true
		}
		for word := range splitWords(chunk) {
			words = append(words, searchWord{text: word})
		}
	}
	return words
}

func (w searchWord) matches(t token) bool {
	return t.text == w.text || w.prefix && strings.HasPrefix(t.text, w.text)
}

// wordTest returns the test of a value for the relations that compare words.
func wordTest(b *budget.Budget, relation Relation, term string) func(string) bool {
	words := searchWords(term)
	return func(value string) bool {
		value = usertext.Fold(value)
		// Most values fail here, before the cost of splitting them.
		if !slices.ContainsFunc(words, func(w searchWord) bool { return b.Spend(stepsToRead(value)) && strings.Contains(value, w.text) }) {
			return false
		}
		// A list of holders has millions of tokens, so only those that match a word are kept.
		var tokens []token
		for t := range tokenise(value) {
			if !b.Spend(len(words)) {
				return false
			}
			if slices.ContainsFunc(words, func(w searchWord) bool { return w.matches(t) }) {
				if relation == AnyWord || len(words) == 1 {
					return true
				}
				tokens = append(tokens, t)
			}
		}
		if relation == AllWords {
			return !slices.ContainsFunc(words, func(w searchWord) bool { return !b.Spend(len(tokens)) || !slices.ContainsFunc(tokens, w.matches) })
		}
		return inSequence(b, words, tokens)
	}
}

func inSequence(b *budget.Budget, words []searchWord, tokens []token) bool {
	var ends map[int]bool // where the words so far can end
	for i, word := range words {
		next := map[int]bool{}
		for _, t := range tokens {
			if (i == 0 || ends[t.start]) && word.matches(t) {
				next[t.end] = true
			}
		}
		if ends = next; len(ends) == 0 || !b.Spend(len(tokens)) {
			return false
		}
	}
	return true
}
