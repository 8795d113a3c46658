package path

import (
	"slices"
	"sync"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/path/internal/network"
)

// shelf keeps the last few networks that were read, since the vehicles of a fleet are mostly identical.
type shelf struct {
	mu    sync.Mutex
	items []shelved
}

type shelved struct {
	block *model.Model
	net   *network.Network
}

// read returns a block equal to the given one with its network, which is nil if it has none.
func (s *shelf) read(block *model.Model) shelved {
	const mostKept = 4
	s.mu.Lock()
	items := s.items
	s.mu.Unlock()
	for _, item := range items {
		if identical(item.block, block) {
			return item
		}
	}
	item := shelved{net: network.Read(block)}
	if item.net != nil {
		// The caller may go on to change its bounds.
		own := *block
		own.ColLower, own.ColUpper = slices.Clone(own.ColLower), slices.Clone(own.ColUpper)
		item.block = &own
		s.mu.Lock()
		s.items = append([]shelved{item}, s.items[:min(len(s.items), mostKept-1)]...)
		s.mu.Unlock()
	}
	return item
}

func identical(a, b *model.Model) bool {
	return slices.Equal(a.ColUpper, b.ColUpper) && slices.Equal(a.ColLower, b.ColLower) && slices.Equal(a.Integer, b.Integer) &&
		slices.Equal(a.RowLower, b.RowLower) && slices.Equal(a.RowUpper, b.RowUpper) && slices.Equal(a.Matrix.Start, b.Matrix.Start) &&
		slices.Equal(a.Matrix.Index, b.Matrix.Index) && slices.Equal(a.Matrix.Value, b.Matrix.Value)
}
