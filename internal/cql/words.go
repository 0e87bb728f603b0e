package cql

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/usertext"
)

func isWordRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

var version = regexp.MustCompile(`^[0-9]+\.[0-9]`)

// splitWords returns the runs of letters, digits and underscores, with their inner dots and hyphens.
// A version after a hyphen is a word of its own, so that "users" finds mod-users-19.3.0.
func splitWords(s string) []string {
	var words []string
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
			words, start = append(words, s[start:i]), -1
		}
	}
	if start >= 0 {
		words = append(words, s[start:])
	}
	return words
}

// token is a word of a value, or a part of a hyphenated one. It spans the positions from start up to end.
type token struct {
	text       string
	start, end int
}

func tokenise(value string) []token {
	var tokens []token
	at := 0
	for _, word := range splitWords(value) {
		start := at
		if strings.Contains(word, "-") && !strings.Contains(word, ".") {
			for part := range strings.SplitSeq(word, "-") {
				tokens = append(tokens, token{part, at, at + 1})
				at++
			}
		} else {
			at++
		}
		tokens = append(tokens, token{word, start, at})
	}
	return tokens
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
		for _, word := range splitWords(chunk) {
			words = append(words, searchWord{text: word})
		}
	}
	return words
}

func (w searchWord) matches(t token) bool {
	return t.text == w.text || w.prefix && strings.HasPrefix(t.text, w.text)
}

// wordTest returns the test of a value for the relations that compare words.
func wordTest(relation Relation, term string) func(string) bool {
	words := searchWords(term)
	return func(value string) bool {
		value = usertext.Fold(value)
		// Most values fail here, before the cost of splitting them.
		if !slices.ContainsFunc(words, func(w searchWord) bool { return strings.Contains(value, w.text) }) {
			return false
		}
		tokens := tokenise(value)
		found := func(w searchWord) bool { return slices.ContainsFunc(tokens, w.matches) }
		switch relation {
		case AnyWord:
			return slices.ContainsFunc(words, found)
		case AllWords:
			return !slices.ContainsFunc(words, func(w searchWord) bool { return !found(w) })
		default:
			return inSequence(words, tokens)
		}
	}
}

func inSequence(words []searchWord, tokens []token) bool {
	var ends map[int]bool // where the words so far can end
	for i, word := range words {
		next := map[int]bool{}
		for _, t := range tokens {
			if (i == 0 || ends[t.start]) && word.matches(t) {
				next[t.end] = true
			}
		}
		if ends = next; len(ends) == 0 {
			return false
		}
	}
	return true
}
