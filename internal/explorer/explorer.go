// Package explorer holds the files of the read-only page on who can do what. They have no data: the page asks the API, as its viewer.
package explorer

import (
	"embed"
	"path"
)

// Policy is the Content-Security-Policy of every file. A script on Okapi's origin acts as the viewer in all of FOLIO,
// so none may be inline or from elsewhere, and the browser is told to refuse every call that would parse text as markup.
const Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// Index is the name of the page itself.
const Index = "index.html"

//go:embed page
var files embed.FS

var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// File returns one of the files.
func File(name string) (content []byte, contentType string, found bool) {
	content, err := files.ReadFile("page/" + name)
	return content, contentTypes[path.Ext(name)], err == nil
}
