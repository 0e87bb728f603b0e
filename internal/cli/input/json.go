package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"go.yaml.in/yaml/v3"
)

// parseJSON reads one or more JSON values. A YAML parser would trip over some of JSON's escapes.
func parseJSON(file string, content []byte) ([]Document, error) {
	values := json.NewDecoder(bytes.NewReader(content))
	outline := outliner{content: content, tokens: json.NewDecoder(bytes.NewReader(content)), line: 1}
	outline.tokens.UseNumber()
	var documents []Document
	for {
		var value json.RawMessage
		err := values.Decode(&value)
		if errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			offset := len(content)
			if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
				offset = int(syntax.Offset)
			}
			return nil, Position{file, lineAt(content, offset)}.Errorf("malformed JSON: %s", err)
		}
		node, err := outline.next()
		if err == nil {
			err = checkKeys(file, node)
		}
		if err != nil {
			return nil, err
		}
		documents = append(documents, Document{Position: Position{file, node.Line}, JSON: value, node: node})
	}
}

// outliner notes the line of each part of JSON that is known to be well-formed.
type outliner struct {
	content      []byte
	tokens       *json.Decoder
	offset, line int
}

func (o *outliner) next() (*yaml.Node, error) {
	token, err := o.tokens.Token()
	if err != nil {
		return nil, err
	}
	end := int(o.tokens.InputOffset())
	o.line, o.offset = o.line+bytes.Count(o.content[o.offset:end], []byte("\n")), end
	node := &yaml.Node{Kind: yaml.ScalarNode, Line: o.line}
	switch token {
	case json.Delim('{'):
		node.Kind = yaml.MappingNode
	case json.Delim('['):
		node.Kind = yaml.SequenceNode
	default:
		node.Value, _ = token.(string)
		return node, nil
	}
	for o.tokens.More() {
		child, err := o.next()
		if err != nil {
			return nil, err
		}
		node.Content = append(node.Content, child)
	}
	_, err = o.tokens.Token()
	return node, err
}
