package input

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"strings"
)

// Document is one object from a file.
type Document struct {
	Position
	APIVersion, Kind string
	JSON             []byte
	lines            outline
}

// At returns the position of a field such as spec.permissions[2], or of as much of that path as exists.
func (d Document) At(path string) Position {
	return Position{d.File, int(d.lines.find(path).line)}
}

// Contents is what a well-formed file holds. Empty documents are left out, and lists are taken apart.
type Contents struct {
	Documents []Document
	// Misfit is about the first value that could be no manifest, such as a word.
	Misfit error
}

// Parser parses the files of one command, which share the limits.
type Parser struct{ used usage }

// Documents returns the objects in a file, which must hold nothing else.
func Documents(file string, content []byte) ([]Document, error) {
	return new(Parser).Documents(File{Name: file, Content: content})
}

// Documents returns the objects in a file, which must hold nothing else.
func (p *Parser) Documents(file File) ([]Document, error) {
	contents, err := p.Parse(file)
	if err = cmp.Or(err, contents.Misfit); err != nil {
		return nil, err
	}
	return contents.Documents, nil
}

// Parse returns what a file holds.
func (p *Parser) Parse(file File) (Contents, error) {
	text, err := Text(file.Name, file.Content)
	if err != nil {
		return Contents{}, err
	}
	values, err := p.parseText(file.Name, text)
	if err != nil {
		return Contents{}, err
	}
	var contents Contents
	for _, value := range values {
		if err := p.flatten(value, 0, &contents); err != nil {
			return Contents{}, err
		}
	}
	return contents, nil
}

var looksLikeJSON = regexp.MustCompile(`^[\[\s]*\{\s*"`)

func (p *Parser) parseText(file string, text []byte) ([]Document, error) {
	if start := bytes.TrimSpace(text); bytes.HasPrefix(start, []byte("{")) || bytes.HasPrefix(start, []byte("[")) {
		// YAML's flow style starts alike. But broken JSON is often legal YAML that means something else.
		values, err := p.parseJSON(file, text)
		if AsError(err) == nil || looksLikeJSON.Match(start) && !bytes.Contains(text, []byte("\n---")) {
			return values, err
		}
	}
	return p.parseYAML(file, text)
}

// jsonPart is a json.RawMessage that points into its source, so that a long list is not held twice.
type jsonPart []byte

func (j *jsonPart) UnmarshalJSON(source []byte) error {
	*j = source
	return nil
}

// flatten adds the items of an array or a Kubernetes List, and any other object as it is.
func (p *Parser) flatten(d Document, depth int, into *Contents) error {
	var head struct {
		APIVersion string     `json:"apiVersion"`
		Kind       string     `json:"kind"`
		Items      []jsonPart `json:"items"`
	}
	misfit := func(message string) {
		if into.Misfit == nil {
			into.Misfit = d.Errorf("%s", message)
		}
	}
	var err error
	list := d.lines
	switch first := d.JSON[0]; {
	case first == 'n':
	case depth > maxListDepth:
		misfit("expected an object, found lists within lists")
	case first == '[':
		err = json.Unmarshal(d.JSON, &head.Items)
	case first == '{':
		if err = json.Unmarshal(d.JSON, &head); err == nil && !strings.HasSuffix(head.Kind, "List") {
			d.APIVersion, d.Kind = head.APIVersion, head.Kind
			into.Documents = append(into.Documents, d)
			return nil
		}
		list = list.find("items")
	default:
		misfit("expected an object, found a single value")
	}
	if err != nil {
		misfit("apiVersion and kind must be text, and items must be a list")
	}
	for i, item := range head.Items {
		if item[0] == '{' {
			p.used.objects++
		}
		lines := list.item(i)
		err := cmp.Or(p.used.check(d.File), p.flatten(Document{Position: Position{d.File, int(lines.line)}, JSON: item, lines: lines}, depth+1, into))
		if err != nil {
			return err
		}
	}
	return nil
}
