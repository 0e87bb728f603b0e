package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
	kubeyaml "sigs.k8s.io/yaml"
)

// Document is one object from a file.
type Document struct {
	Position
	APIVersion, Kind string
	JSON             []byte
	// node has the line of each part.
	node *yaml.Node
}

// Documents returns the objects in a file. Empty documents are left out, and lists are taken apart.
func Documents(file string, content []byte) ([]Document, error) {
	content, err := Text(file, content)
	if err != nil {
		return nil, err
	}
	var parsed []Document
	if start := bytes.TrimSpace(content); bytes.HasPrefix(start, []byte("{")) || bytes.HasPrefix(start, []byte("[")) {
		// YAML's flow style starts alike. But broken JSON is often legal YAML that means something else.
		if parsed, err = parseJSON(file, content); err != nil && looksLikeJSON.Match(start) && !bytes.Contains(content, []byte("\n---")) {
			return nil, err
		}
	}
	if parsed == nil {
		if parsed, err = parseYAML(file, content); err != nil {
			return nil, err
		}
	}
	var documents []Document
	for _, d := range parsed {
		items, err := d.flatten()
		if err != nil {
			return nil, err
		}
		documents = append(documents, items...)
	}
	return documents, nil
}

var (
	looksLikeJSON = regexp.MustCompile(`^[\[\s]*\{\s*"`)
	yamlLine      = regexp.MustCompile(`^yaml: line (\d+): `)
	pathPart      = regexp.MustCompile(`[^.\[\]]+`)
)

func parseYAML(file string, content []byte) ([]Document, error) {
	var documents []Document
	for decoder := yaml.NewDecoder(bytes.NewReader(content)); ; {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, yamlError(file, err)
		}
		d := Document{Position: Position{file, root.Content[0].Line}, node: root.Content[0]}
		if err := checkKeys(file, d.node); err != nil {
			return nil, err
		}
		// kubectl's own parser decides what the values are, such as that an unquoted "no" is false.
		source, err := yaml.Marshal(d.node)
		if err == nil {
			d.JSON, err = kubeyaml.YAMLToJSON(source)
		}
		if err != nil {
			return nil, d.Errorf("malformed YAML: %s", err)
		}
		documents = append(documents, d)
	}
}

func yamlError(file string, err error) error {
	at, message := Position{file, 1}, err.Error()
	if match := yamlLine.FindStringSubmatch(message); match != nil {
		if line, err := strconv.Atoi(match[1]); err == nil {
			at.Line, message = line, message[len(match[0]):]
		}
	}
	return at.Errorf("malformed YAML: %s", strings.TrimPrefix(message, "yaml: "))
}

// checkKeys refuses a repeated key, of which a parser would silently keep one. A forgotten "---" looks like this.
func checkKeys(file string, node *yaml.Node) error {
	seen := map[string]int{}
	for i, child := range node.Content {
		if node.Kind == yaml.MappingNode && i%2 == 0 {
			if first, repeated := seen[child.Value]; repeated {
				return Position{file, child.Line}.Errorf("key %q is repeated; it was first given on line %d", child.Value, first)
			}
			seen[child.Value] = child.Line
		}
		if err := checkKeys(file, child); err != nil {
			return err
		}
	}
	return nil
}

// flatten returns the items of an array or a Kubernetes List, and any other object as it is.
func (d Document) flatten() ([]Document, error) {
	var head struct {
		APIVersion string            `json:"apiVersion"`
		Kind       string            `json:"kind"`
		Items      []json.RawMessage `json:"items"`
	}
	var err error
	itemsPath := ""
	switch d.JSON[0] {
	case 'n':
		return nil, nil
	case '[':
		err = json.Unmarshal(d.JSON, &head.Items)
	case '{':
		err = json.Unmarshal(d.JSON, &head)
		if d.APIVersion, d.Kind, itemsPath = head.APIVersion, head.Kind, "items"; err == nil && !strings.HasSuffix(d.Kind, "List") {
			return []Document{d}, nil
		}
	default:
		return nil, d.Errorf("expected an object, found a single value")
	}
	if err != nil {
		return nil, d.Errorf("apiVersion and kind must be text, and items must be a list")
	}
	var documents []Document
	for i, item := range head.Items {
		node, line := find(d.node, itemsPath+"."+strconv.Itoa(i))
		flat, err := Document{Position: Position{d.File, line}, JSON: item, node: node}.flatten()
		if err != nil {
			return nil, err
		}
		documents = append(documents, flat...)
	}
	return documents, nil
}

// At returns the position of a field such as spec.permissions[2], or of as much of that path as exists.
func (d Document) At(path string) Position {
	_, line := find(d.node, path)
	return Position{d.File, line}
}

func find(node *yaml.Node, path string) (*yaml.Node, int) {
	line := node.Line
parts:
	for _, part := range pathPart.FindAllString(path, -1) {
		for i, child := range node.Content {
			switch {
			case node.Kind == yaml.SequenceNode && strconv.Itoa(i) == part:
				node, line = child, child.Line
				continue parts
			case node.Kind == yaml.MappingNode && i%2 == 0 && child.Value == part:
				node, line = node.Content[i+1], child.Line
				continue parts
			}
		}
		break
	}
	return node, line
}
