package cql

import (
	"strings"
	"unicode/utf8"

	"github.com/folioperms/folio-perms/internal/fault"
)

// Parse parses a query. A blank one matches every record.
func Parse(input string) (Query, error) {
	if len(input) > MaxLength {
		return Query{}, fault.Invalid.New("bad CQL query: it has %d bytes, and the limit on query length is %d", len(input), MaxLength)
	}
	if !utf8.ValidString(input) {
		return Query{}, fault.Invalid.New("bad CQL query: it is not UTF-8")
	}
	p := parser{scanner{input: input}}
	if p.rest() == "" {
		return Query{}, nil
	}
	var q Query
	var err error
	if q.Where, err = p.chain(nil, 0); err != nil {
		return Query{}, err
	}
	if p.acceptKeyword("sortBy") {
		if q.Sort, err = p.sortKeys(); err != nil {
			return Query{}, err
		}
	}
	// FOLIO's own end-to-end tests send the stray ending.
	if rest := p.rest(); rest != "" && rest != `)"` {
		return Query{}, p.expected("and, or, not or sortBy")
	}
	return q, nil
}

// ParseSort parses a comma-separated list of sort keys, such as "displayName/sort.descending,id".
func ParseSort(list string) ([]SortKey, error) {
	p := parser{scanner{input: strings.ReplaceAll(list, ",", " ")}}
	if p.rest() == "" {
		return nil, nil
	}
	keys, err := p.sortKeys()
	if err == nil && p.rest() != "" {
		err = p.expected("a field to sort by")
	}
	return keys, err
}

type parser struct{ scanner }

func (p *parser) acceptKeyword(keyword string) bool {
	ahead := p.scanner
	found := strings.EqualFold(ahead.unquoted(true), keyword)
	if found {
		p.scanner = ahead
	}
	return found
}

func (p *parser) operator() (Operator, bool) {
	for _, operator := range []Operator{Or, And, Not} {
		if p.acceptKeyword(string(operator)) {
			return operator, true
		}
	}
	return "", false
}

// chain parses operands joined by operators. Inside field==( … ), scope is that field and relation.
func (p *parser) chain(scope *Clause, depth int) (Expr, error) {
	first, err := p.operand(scope, depth)
	if err != nil {
		return nil, err
	}
	var rest []Link
	for operator, ok := p.operator(); ok; operator, ok = p.operator() {
		next, err := p.operand(scope, depth)
		if err != nil {
			return nil, err
		}
		rest = append(rest, Link{operator, next})
	}
	if rest == nil {
		return first, nil
	}
	return &Chain{first, rest}, nil
}

// group parses up to the closing parenthesis; the opening one has been read.
func (p *parser) group(scope *Clause, depth int) (Expr, error) {
	if depth >= MaxDepth {
		return nil, fault.Invalid.New("bad CQL query: the limit on nesting is %d levels", MaxDepth)
	}
	inner, err := p.chain(scope, depth+1)
	if err == nil && !p.accept(")") {
		err = p.expected("and, or, not or a closing parenthesis")
	}
	return inner, err
}

func (p *parser) operand(scope *Clause, depth int) (Expr, error) {
	if p.accept("(") {
		return p.group(scope, depth)
	}
	start := p.scanner
	clause, err := p.comparison()
	switch {
	case scope != nil && (clause == nil || p.atTermEnd()):
		p.scanner = start
		clause = new(*scope)
	case err != nil:
		return nil, err
	case p.accept("("):
		return p.group(clause, depth)
	}
	clause.Term, err = p.term()
	return clause, err
}

// comparison parses a field, a relation and its modifiers. The clause is nil unless it found a relation.
func (p *parser) comparison() (*Clause, error) {
	field := p.word()
	if field == "" && p.accept(`"`) {
		var err error
		if field, err = p.quoted(); err != nil {
			return nil, err
		}
	}
	if field == "" {
		return nil, p.expected("a field name")
	}
	relation, ok := p.relation()
	if !ok {
		return nil, p.expected("a relation such as == after the field name")
	}
	clause := &Clause{Field: field, Relation: relation}
	for p.accept("/") {
		start := p.scanner
		switch modifier := strings.ToLower(p.word()); modifier {
		case "respectcase", "ignorecase":
			clause.RespectCase = modifier == "respectcase"
		case "respectaccents", "ignoreaccents":
			clause.RespectAccents = modifier == "respectaccents"
		case "string", "masked": // what every term is anyway
		default:
			return clause, start.expected("respectCase, ignoreCase, respectAccents or ignoreAccents (quote a term that starts with a slash)")
		}
	}
	return clause, nil
}

func (p *parser) relation() (Relation, bool) {
	for _, symbol := range []Relation{Equal, NotEqual, LessOrEqual, GreaterOrEqual, Less, Greater, Words} {
		if p.accept(string(symbol)) {
			return symbol, true
		}
	}
	ahead := p.scanner
	named := Relation(strings.ToLower(ahead.word()))
	if named != Adjacent && named != AllWords && named != AnyWord {
		return "", false
	}
	p.scanner = ahead
	return named, true
}

// term parses a quoted term, or unquoted words up to the next keyword.
func (p *parser) term() (string, error) {
	if p.accept(`"`) {
		return p.quoted()
	}
	first := p.unquoted(true)
	if first == "" {
		return "", p.expected("a search term")
	}
	words := []string{first}
	for !p.atTermEnd() {
		word := p.unquoted(true)
		if word == "" {
			break
		}
		words = append(words, word)
	}
	return strings.Join(words, " "), nil
}

func (p *parser) atTermEnd() bool {
	ahead := p.scanner
	if rest := ahead.rest(); rest == "" || rest[0] == ')' {
		return true
	}
	switch strings.ToLower(ahead.unquoted(true)) {
	case "and", "or", "not", "prox", "sortby":
		return true
	default:
		return false
	}
}

func (p *parser) sortKeys() ([]SortKey, error) {
	var keys []SortKey
	for field := p.word(); field != ""; field = p.word() {
		key := SortKey{Field: field}
		for p.accept("/") {
			start := p.scanner
			switch direction := strings.TrimPrefix(strings.ToLower(p.word()), "sort."); direction {
			case "ascending", "descending":
				key.Descending = direction == "descending"
			default:
				return nil, start.expected("sort.ascending or sort.descending")
			}
		}
		if keys = append(keys, key); len(keys) > MaxSortKeys {
			return nil, fault.Invalid.New("bad CQL query: the limit on sort keys is %d", MaxSortKeys)
		}
	}
	if keys == nil {
		return nil, p.expected("a field to sort by")
	}
	return keys, nil
}
