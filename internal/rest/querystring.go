package rest

import (
	"cmp"
	"errors"
	"net/url"
	"strings"
)

// maxParams is net/url's limit.
const maxParams = 10_000

type param struct{ name, value string }

// params are what url.Values would hold. A request has few, and a map for them would be a tenth of its garbage.
type params []param

// parseParams appends the parameters of a query string. It refuses what url.ParseQuery does.
func parseParams(into params, query string) (params, error) {
	if strings.Contains(query, ";") || strings.Count(query, "&") >= maxParams {
		return nil, errors.New("a semicolon, or too many parameters")
	}
	for part := range strings.SplitSeq(query, "&") {
		escapedName, escapedValue, _ := strings.Cut(part, "=")
		name, nameErr := url.QueryUnescape(escapedName)
		value, valueErr := url.QueryUnescape(escapedValue)
		if err := cmp.Or(nameErr, valueErr); err != nil {
			return nil, err
		} else if part != "" {
			into = append(into, param{name, value})
		}
	}
	return into, nil
}

func (p params) find(name string) (value string, found bool) {
	for _, given := range p {
		if given.name == name {
			return given.value, true
		}
	}
	return "", false
}

// Get returns the first value of a parameter, if any.
func (p params) Get(name string) string {
	value, _ := p.find(name)
	return value
}

// Has reports whether a parameter is given.
func (p params) Has(name string) bool {
	_, found := p.find(name)
	return found
}

// All returns the values of a parameter.
func (p params) All(name string) (values []string) {
	for _, given := range p {
		if given.name == name {
			values = append(values, given.value)
		}
	}
	return values
}
