package okapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
	"unicode/utf8"

	strictjson "sigs.k8s.io/json"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// MaxJSONDepth bounds the nesting of a body.
const MaxJSONDepth = 100

// UnknownFields says what to do with a member that the target has no field for.
type UnknownFields bool

// The two answers.
const (
	RefuseUnknown UnknownFields = true
	IgnoreUnknown UnknownFields = false
)

// Decode reads a JSON object. Member names are exact, and errors speak of JSON rather than of Go.
func Decode[T any](data []byte, target *T, unknown UnknownFields) error {
	switch {
	case !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0:
		return fault.Invalid.New("the JSON must be encoded as UTF-8")
	case !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")):
		return fault.Invalid.New("expected a JSON object")
	case depth(data) > MaxJSONDepth:
		return fault.Invalid.New("the JSON is past the limit on nesting of %d levels", MaxJSONDepth)
	}
	strays, err := strictjson.UnmarshalStrict(data, target, strictjson.DisallowUnknownFields)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fault.Invalid.New("field %s: expected %s, found %s", wrong.Field, describeType(wrong.Type), wrong.Value)
	} else if isSyntax, offset := strictjson.SyntaxErrorOffset(err); isSyntax {
		return fault.Invalid.New("malformed JSON on line %d: %s", 1+bytes.Count(data[:min(int(offset), len(data))], []byte("\n")), err)
	} else if err != nil {
		return fault.Invalid.Wrap(err, "malformed JSON")
	}
	if unknown == IgnoreUnknown {
		return nil
	}
	if stray, ok := errors.AsType[strictjson.FieldError](errors.Join(strays...)); ok {
		field := usertext.Cut(stray.FieldPath(), 256)
		return fault.Field(field, "", "unrecognized field %s", usertext.Quote(field))
	}
	return nil
}

func describeType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "a string"
	case reflect.Slice:
		return "an array"
	case reflect.Struct, reflect.Map:
		return "an object"
	default:
		return "a number"
	}
}

func depth(data []byte) (deepest int) {
	level, inString := 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++
		case inString:
		case c == '{' || c == '[':
			level++
			deepest = max(deepest, level)
		case c == '}' || c == ']':
			level--
		}
	}
	return deepest
}
