package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Document is an object as people keep it in a file: no status, and none of the metadata that the API server adds.
type Document struct {
	APIVersion string          `json:"apiVersion"`
	Kind       string          `json:"kind"`
	Metadata   Metadata        `json:"metadata"`
	Spec       json.RawMessage `json:"spec"`
}

// Metadata is the part of an object's metadata that people write.
type Metadata struct {
	Name        string            `json:"name"`
	Namespace   string            `json:"namespace,omitempty"`
	Labels      map[string]string `json:"labels,omitempty"`
	Annotations map[string]string `json:"annotations,omitempty"`
}

// DocumentOf returns the document of an object that states its kind. Its list of names is there even if empty,
// so that applying it takes away what has been added since, however it is applied.
func DocumentOf(object Object) (document Document, err error) {
	encoded, err := json.Marshal(object)
	if err == nil {
		err = json.Unmarshal(encoded, &document)
	}
	if key, empty := namesOf(object); err == nil && empty {
		members := bytes.TrimSuffix(document.Spec, []byte("}"))
		if len(members) > len("{") {
			members = append(members, ',')
		}
		document.Spec = fmt.Appendf(members, "%q:[]}", key)
	}
	return document, err
}

func namesOf(object Object) (key string, empty bool) {
	switch o := object.(type) {
	case *v1alpha1.Permission:
		return "subPermissions", len(o.Spec.SubPermissions) == 0
	case *v1alpha1.PermissionUser:
		return "permissions", len(o.Spec.Permissions) == 0
	case *v1alpha1.PermissionModule:
		return "permissions", len(o.Spec.Permissions) == 0
	default:
		return "", false
	}
}

// YAML writes the document with its fields in their order, and no line folded.
func (d Document) YAML() ([]byte, error) { return d.CommentedYAML(nil) }

// CommentedYAML also writes a comment beside each value that comments has one for.
func (d Document) CommentedYAML(comments map[string]string) ([]byte, error) {
	encoded, err := json.Marshal(d)
	if err != nil {
		return nil, err
	}
	root, err := yamlNode(json.NewDecoder(bytes.NewReader(encoded)))
	if err != nil {
		return nil, err
	}
	comment(root, comments)
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err = errors.Join(encoder.Encode(root), encoder.Close())
	return out.Bytes(), err
}

func comment(node *yaml.Node, comments map[string]string) {
	for i, child := range node.Content {
		isKey := node.Kind == yaml.MappingNode && i%2 == 0
		if text := comments[child.Value]; text != "" && !isKey {
			child.LineComment = "# " + usertext.Printable(text)
		}
		comment(child, comments)
	}
}

func yamlNode(tokens *json.Decoder) (*yaml.Node, error) {
	token, err := tokens.Token()
	if err != nil {
		return nil, err
	}
	node := &yaml.Node{Kind: yaml.MappingNode}
	switch token := token.(type) {
	case string:
		return yamlText(token), nil
	case json.Delim:
		if token == '[' {
			node.Kind = yaml.SequenceNode
		}
	default:
		return node, node.Encode(token)
	}
	for tokens.More() {
		child, err := yamlNode(tokens)
		if err != nil {
			return nil, err
		}
		node.Content = append(node.Content, child)
	}
	_, err = tokens.Token()
	return node, err
}

var (
	plainText = regexp.MustCompile(`^(\pL[\pL\pN ._/(),-]*|\pN[\da-f]{7}(-[\da-f]+){4}|\d+\.\d+\.\d+)$`)
	// yamlWords are not text to the YAML 1.1 that kubectl reads.
	yamlWords = []string{"y", "n", "yes", "no", "on", "off", "true", "false", "null"}
)

// yamlText quotes all but what every YAML parser takes as the same text.
func yamlText(s string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: s}
	if !plainText.MatchString(s) || slices.Contains(yamlWords, strings.ToLower(s)) {
		node.Style = yaml.DoubleQuotedStyle
	}
	return node
}
