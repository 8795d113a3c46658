package intake

import (
	"github.com/vprpc/vprpc/internal/diag"
	"github.com/vprpc/vprpc/internal/names"
)

// Unknown returns the error for a name that is not among known, with the nearest that is.
func (s *Source) Unknown(place []byte, name []byte, what string, known *names.Table) *diag.Diagnostic {
	d := s.Errorf(place, "there is no %s named %s", what, name)
	d.Notes = hints(name, known)
	return d
}

func hints(name []byte, known *names.Table) []string {
	if at := nearest(name, known); at >= 0 {
		return []string{"did you mean " + known.Name(at) + "?"}
	}
	return nil
}

// nearest returns the known name within a few edits of name, or -1.
func nearest(name []byte, known *names.Table) int {
	if len(name) > 2*names.ColumnLimit {
		return -1
	}
	best, limit := -1, min(len(name)/3+1, 3)
	row := make([]int, len(name)+1)
	for i := 0; i < known.Len() && limit >= 0; i++ {
		if edits := distance(name, known.Bytes(i), limit, row); edits <= limit {
			best, limit = i, edits-1
		}
	}
	return best
}

// distance returns the edits between two names, letter case aside, or something above limit.
func distance(a, b []byte, limit int, row []int) int {
	if len(a)-len(b) > limit || len(b)-len(a) > limit {
		return limit + 1
	}
	for i := range row {
		row[i] = i
	}
	for j := range b {
		diagonal, least := row[0], j+1
		row[0] = j + 1
		for i := range a {
			if a[i]|0x20 != b[j]|0x20 {
				diagonal = 1 + min(diagonal, row[i], row[i+1])
			}
			row[i+1], diagonal, least = diagonal, row[i+1], min(least, diagonal)
		}
		if least > limit {
			return least
		}
	}
	return row[len(a)]
}
