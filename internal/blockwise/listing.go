package blockwise

import (
	"sync"

	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/model"
)

// Listing is values by the names that their columns have in a matrix file.
type Listing struct {
	// Names are distinct.
	Names  *names.Table
	Values []float64

	indexed sync.Once
}

// Point returns the values of the columns of a block or a frame, and the positions in the
// listing that gave them. A column that is not listed is 0. It is safe for concurrent use.
func (l *Listing) Point(m *model.Model) (point []float64, found []int) {
	// The first search builds the table's index.
	l.indexed.Do(func() { l.Names.Find(nil) })
	point, spelled := make([]float64, m.NumCols()), names.Columns(m)
	for j := 0; j < len(point) && spelled.Numbered == 0; j++ {
		if at := l.Names.Find(spelled.Bytes(j)); at >= 0 {
			point[j], found = l.Values[at], append(found, at)
		}
	}
	return point, found
}

// Stray returns a name that none of the positions found has, and whether there is one.
func (l *Listing) Stray(found []int) (string, bool) {
	isFound := make([]bool, len(l.Values))
	for _, at := range found {
		isFound[at] = true
	}
	for at, is := range isFound {
		if !is {
			return l.Names.Name(at), true
		}
	}
	return "", false
}
