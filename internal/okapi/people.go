package okapi

import "strings"

// Person is the part of a mod-users record that the commands read.
type Person struct {
	ID       string `json:"id"`
	Username string `json:"username,omitempty"`
	Barcode  string `json:"barcode,omitempty"`
	Active   *bool  `json:"active,omitempty"`
	Personal struct {
		FirstName string `json:"firstName,omitempty"`
		LastName  string `json:"lastName,omitempty"`
	} `json:"personal"`
}

// Name returns the first and last name, of which either may be missing.
func (p Person) Name() string {
	return strings.TrimSpace(p.Personal.FirstName + " " + p.Personal.LastName)
}

// People is mod-users' answer to GET /users.
type People struct {
	Users        []Person `json:"users"`
	TotalRecords int      `json:"totalRecords"`
}
