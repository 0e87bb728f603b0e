package okapi

import (
	"encoding/base64"
	"encoding/json"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
)

// Claims are what we read from a token. Okapi has verified it already.
type Claims struct {
	UserID           string   `json:"user_id"`
	ExtraPermissions []string `json:"extra_permissions"`
}

// ReadToken reads the payload of a JWT. Its error keeps no cause, since a decoder's message may quote the token.
func ReadToken(token string) (Claims, error) {
	var claims *Claims
	if parts := strings.Split(token, "."); len(parts) == 3 {
		payload, err := base64.RawURLEncoding.DecodeString(urlAlphabet.Replace(parts[1]))
		if err == nil && json.Unmarshal(payload, &claims) == nil && claims != nil {
			return *claims, nil
		}
	}
	return Claims{}, fault.Invalid.New("%s is not a readable JSON web token", TokenHeader)
}

// urlAlphabet also admits the padded, standard base64 of older token makers.
var urlAlphabet = strings.NewReplacer("+", "-", "/", "_", "=", "")
