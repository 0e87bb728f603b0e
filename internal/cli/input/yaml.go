package input

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
	kubeyaml "sigs.k8s.io/yaml"
)

// parseYAML cuts a file at its separators, as kubectl does, so that a document's size is known before it is parsed.
func (p *Parser) parseYAML(file string, content []byte) ([]Document, error) {
	var documents []Document
	for start := (Position{file, 1}); len(content) > 0; {
		section := content[:nextSeparator(content)]
		if Size(len(section)) > maxYAMLDocument {
			return nil, start.Errorf("the YAML document is past the limit of %s: divide it with ---, or give it as JSON", maxYAMLDocument)
		}
		found, err := p.parseSection(yamlSection{start}, section)
		if err != nil {
			return nil, err
		}
		documents = append(documents, found...)
		start.Line, content = start.Line+bytes.Count(section, []byte("\n")), content[len(section):]
	}
	return documents, nil
}

// nextSeparator returns the offset of the "---" that starts the second document, or of the end.
func nextSeparator(content []byte) (offset int) {
	afterDirective := false
	for line := range bytes.Lines(content) {
		rest, dashes := bytes.CutPrefix(line, []byte("---"))
		if dashes && (len(rest) == 0 || rest[0] <= ' ') {
			if offset > 0 && !afterDirective {
				break
			}
			afterDirective = false
		}
		afterDirective = afterDirective || line[0] == '%'
		offset += len(line)
	}
	return offset
}

func (p *Parser) parseSection(section yamlSection, content []byte) ([]Document, error) {
	var documents []Document
	for decoder := yaml.NewDecoder(bytes.NewReader(content)); ; {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, section.malformed(err)
		}
		d, values, err := section.document(root.Content[0])
		if err != nil {
			return nil, err
		}
		p.used = usage{bytes: p.used.bytes + Size(len(d.JSON)), values: p.used.values + values, objects: p.used.objects + 1}
		if err := p.used.check(d.File); err != nil {
			return nil, err
		}
		documents = append(documents, d)
	}
}

// yamlSection is a part of a file, whose lines the parser counts from its start.
type yamlSection struct{ start Position }

func (s yamlSection) at(line int) Position { return Position{s.start.File, s.start.Line + line - 1} }

func (s yamlSection) document(node *yaml.Node) (d Document, values int, err error) {
	d.Position = s.at(node.Line)
	var expanded usage
	if err := expand(node, 0, &expanded, d.Position); err != nil {
		return d, 0, err
	}
	if d.lines, err = s.outline(node); err != nil {
		return d, 0, err
	}
	spellOutNulls(node)
	// kubectl's own parser decides what the values are, such as that an unquoted "no" is false.
	source, err := yaml.Marshal(node)
	if err == nil {
		d.JSON, err = kubeyaml.YAMLToJSON(source)
	}
	if err != nil {
		return d, 0, d.Errorf("malformed YAML: %s", err)
	}
	return d, expanded.values, nil
}

// spellOutNulls keeps an empty value between braces from being written back as empty text.
func spellOutNulls(node *yaml.Node) {
	if node.Kind == yaml.ScalarNode && node.Tag == "!!null" && node.Value == "" {
		node.Value = "null"
	}
	for _, child := range node.Content {
		spellOutNulls(child)
	}
}

// expand measures a document as it would be with its aliases written out, and stops at the limits.
func expand(node *yaml.Node, depth int, size *usage, document Position) error {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	size.bytes, size.values = size.bytes+Size(len(node.Value)), size.values+1
	switch {
	case depth > maxDepth:
		return tooDeep(document)
	case size.bytes > maxYAMLDocument || size.values > maxYAMLValues:
		return document.Errorf("the YAML document, with any aliases written out, is past the limit of %s or %d values", maxYAMLDocument, maxYAMLValues)
	}
	for i, child := range node.Content {
		if node.Kind == yaml.MappingNode && i%2 == 0 && child.Kind == yaml.ScalarNode {
			size.values-- // a key and its value count as one, as in JSON
		}
		if err := expand(child, depth+1, size, document); err != nil {
			return err
		}
	}
	return nil
}

func (s yamlSection) outline(node *yaml.Node) (outline, error) {
	value, keys := outline{line: int32(s.at(node.Line).Line), list: node.Kind == yaml.SequenceNode}, keyLines{}
	for i, child := range node.Content {
		if !value.list && i%2 == 0 {
			if err := keys.add(child.Value, s.at(child.Line)); err != nil {
				return outline{}, err
			}
			continue
		}
		part, err := s.outline(child)
		if err != nil {
			return outline{}, err
		}
		if !value.list {
			part.key = node.Content[i-1].Value
			part.line = int32(keys[part.key])
		}
		value.parts = append(value.parts, part)
	}
	return value, nil
}

var yamlLine = regexp.MustCompile(`^yaml: line (\d+): `)

func (s yamlSection) malformed(err error) error {
	at, message := s.start, err.Error()
	if match := yamlLine.FindStringSubmatch(message); match != nil {
		if line, err := strconv.Atoi(match[1]); err == nil {
			at, message = s.at(line), message[len(match[0]):]
		}
	}
	return at.Errorf("malformed YAML: %s", strings.TrimPrefix(message, "yaml: "))
}
