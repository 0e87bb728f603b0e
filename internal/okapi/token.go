package okapi

import (
	"encoding/base64"
	"encoding/json"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
)

// Claims are what we read from a token. Okapi has verified it already.
type Claims struct {
	UserID           string   `json:"user_id"`
	ExtraPermissions []string `json:"extra_permissions"`
}

// ReadToken reads the payload of a JWT. Its error keeps no cause, since a decoder's message may quote the token.
func ReadToken(token string) (Claims, error) {
	if claims := payloadOf[Claims](token); claims != nil {
		return *claims, nil
	}
	return Claims{}, fault.Invalid.New("%s is not a readable JSON web token", TokenHeader)
}

// Lifetime returns how long a token lasts from when it was made, or zero if it does not say.
func Lifetime(token string) time.Duration {
	times := payloadOf[struct {
		Issued  int64 `json:"iat"`
		Expires int64 `json:"exp"`
	}](token)
	if times == nil || times.Issued == 0 {
		return 0
	}
	return time.Duration(max(times.Expires-times.Issued, 0)) * time.Second
}

func payloadOf[T any](token string) (claims *T) {
	if parts := strings.Split(token, "."); len(parts) == 3 {
		payload, err := base64.RawURLEncoding.DecodeString(urlAlphabet.Replace(parts[1]))
		if err == nil && json.Unmarshal(payload, &claims) == nil {
			return claims
		}
	}
	return nil
}

// urlAlphabet also admits the padded, standard base64 of older token makers.
var urlAlphabet = strings.NewReplacer("+", "-", "/", "_", "=", "")
