// Package cql parses the Contextual Query Language as FOLIO uses it, and matches and sorts records by it.
package cql

// Limits on a query, far above what FOLIO's clients send.
const (
	MaxLength   = 64 << 10
	MaxDepth    = 100
	MaxSortKeys = 16
)

// Query is a parsed query. The zero Query matches every record.
type Query struct {
	Where Expr
	Sort  []SortKey
}

// Expr is a *Clause or a *Chain.
type Expr interface{ expr() }

// Relation says how a field is compared with a term.
type Relation string

// The relations.
const (
	Equal          Relation = "=="
	NotEqual       Relation = "<>"
	Less           Relation = "<"
	LessOrEqual    Relation = "<="
	Greater        Relation = ">"
	GreaterOrEqual Relation = ">="
	Words          Relation = "="
	Adjacent       Relation = "adj"
	AllWords       Relation = "all"
	AnyWord        Relation = "any"
)

// Clause compares one field with a term.
type Clause struct {
	Field    string
	Relation Relation
	// Term still has its backslashes, which tell a wildcard from a literal star.
	Term                        string
	RespectCase, RespectAccents bool
}

// Operator joins two expressions.
type Operator string

// The operators. All have equal rank.
const (
	And Operator = "and"
	Or  Operator = "or"
	Not Operator = "not"
)

// Chain is a run of expressions, evaluated left to right. It is flat so that a long "or" list needs no recursion.
type Chain struct {
	First Expr
	Rest  []Link
}

// Link is one step of a Chain.
type Link struct {
	Operator Operator
	Expr     Expr
}

// SortKey is one field to order by.
type SortKey struct {
	Field      string
	Descending bool
}

func (*Clause) expr() {}
func (*Chain) expr()  {}
