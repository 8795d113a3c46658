package matrixfile

import (
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/spell"
)

// Unknown returns the error for a name that is not among known, with the nearest that is.
func (s *Source) Unknown(place []byte, name []byte, what string, known *names.Table) *diag.Diagnostic {
	return s.UnknownAt(s.Offset(place), name, what, known)
}

// UnknownAt is [Source.Unknown] at an offset.
func (s *Source) UnknownAt(offset int, name []byte, what string, known *names.Table) *diag.Diagnostic {
	d := s.ErrorAt(offset, "there is no %s named %s", what, name)
	d.Notes = hints(name, known)
	return d
}

func hints(name []byte, known *names.Table) []string {
	nearest := spell.Nearest(string(name), func(yield func(string) bool) {
		// Among a million names, only those that share more of their ends than any before are weighed.
		const few = 10000
		most := 0
		for i := range known.Len() {
			shared := sharedEnds(name, known.Bytes(i))
			if (i < few || shared > most) && !yield(known.Name(i)) {
				return
			}
			most = max(most, shared)
		}
	})
	if nearest == "" {
		return nil
	}
	return []string{"did you mean " + nearest + "?"}
}

// sharedEnds counts the bytes that two names have in common at their start and at their end.
func sharedEnds(a, b []byte) int {
	front, back, shorter := 0, 0, min(len(a), len(b))
	for front < shorter && a[front] == b[front] {
		front++
	}
	for front+back < shorter && a[len(a)-1-back] == b[len(b)-1-back] {
		back++
	}
	return front + back
}
