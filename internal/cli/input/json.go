package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
)

// parseJSON reads one or more JSON values, and copies none. A YAML parser would trip over some of JSON's escapes.
func (p *Parser) parseJSON(file string, content []byte) ([]Document, error) {
	o := jsonOutliner{content: content, tokens: json.NewDecoder(bytes.NewReader(content)), at: Position{file, 1}, used: &p.used}
	o.tokens.UseNumber()
	var documents []Document
	for len(bytes.TrimLeft(content[o.offset:], " \t\n")) > 0 {
		start := o.offset
		lines, err := o.value(0)
		if err != nil {
			return nil, err
		}
		p.used.objects++
		documents = append(documents, Document{Position: Position{file, int(lines.line)}, JSON: bytes.TrimSpace(content[start:o.offset]), lines: lines})
	}
	p.used.bytes += Size(len(content))
	return documents, p.used.check(file)
}

// jsonOutliner checks JSON, and notes the line of each part.
type jsonOutliner struct {
	content []byte
	tokens  *json.Decoder
	offset  int
	at      Position
	used    *usage
}

func (o *jsonOutliner) token() (json.Token, error) {
	token, err := o.tokens.Token()
	end := int(o.tokens.InputOffset())
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		end, err = len(o.content), io.ErrUnexpectedEOF
	} else if err != nil {
		end = len(o.content) - len(bytes.TrimLeft(o.content[end:], " \t\n"))
	}
	o.at.Line, o.offset = o.at.Line+bytes.Count(o.content[o.offset:end], []byte("\n")), end
	if err != nil {
		return nil, o.at.Errorf("malformed JSON: %s", err)
	}
	return token, nil
}

func (o *jsonOutliner) value(depth int) (outline, error) {
	if depth > maxDepth {
		return outline{}, tooDeep(o.at)
	}
	o.used.values++
	if err := o.used.check(o.at.File); err != nil {
		return outline{}, err
	}
	token, err := o.token()
	value := outline{line: int32(o.at.Line), list: token == json.Delim('[')}
	if err != nil || !value.list && token != json.Delim('{') {
		return value, err
	}
	for keys := (keyLines{}); o.tokens.More(); {
		var part outline
		if value.list {
			part, err = o.value(depth + 1)
		} else {
			part, err = o.member(keys, depth+1)
		}
		if err != nil {
			return outline{}, err
		}
		value.parts = append(value.parts, part)
	}
	_, err = o.token()
	return value, err
}

func (o *jsonOutliner) member(keys keyLines, depth int) (outline, error) {
	token, err := o.token()
	if err != nil {
		return outline{}, err
	}
	key, line := token.(string), o.at.Line // the decoder gives nothing else in a key's place
	if err := keys.add(key, o.at); err != nil {
		return outline{}, err
	}
	member, err := o.value(depth)
	member.key, member.line = key, int32(line)
	return member, err
}
