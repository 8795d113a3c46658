package bundle

// Hold says what a node has decided about a binary column.
type Hold int8

// The holds.
const (
	Free Hold = iota
	AtZero
	AtOne
)

// Mode says how the blocks are solved.
type Mode int

const (
	// Exact solves every block, which proves a bound.
	Exact Mode = iota
	// Guessed uses local search, which only adds columns.
	Guessed
)
