package model

// Sparse is a compressed sparse matrix. Line i, a row or a column, has its
// entries at Start[i] to Start[i+1]. The zero value has no lines.
type Sparse struct {
	Start []int
	Index []int32
	Value []float64
}

// Lines returns the number of lines.
func (s *Sparse) Lines() int { return max(len(s.Start)-1, 0) }

// Line returns the entries of line i. The slices share the matrix's memory.
func (s *Sparse) Line(i int) ([]int32, []float64) {
	from, to := s.Start[i], s.Start[i+1]
	return s.Index[from:to:to], s.Value[from:to:to]
}

// Append adds a copy of the entries as a new last line.
func (s *Sparse) Append(index []int32, value []float64) {
	if len(s.Start) == 0 {
		s.Start = append(s.Start, 0)
	}
	s.Index = append(s.Index, index...)
	s.Value = append(s.Value, value...)
	s.Start = append(s.Start, len(s.Index))
}

// Dot returns the product of line i with a dense vector.
func (s *Sparse) Dot(i int, dense []float64) float64 {
	index, value := s.Line(i)
	sum := 0.0
	for k, j := range index {
		sum += value[k] * dense[j]
	}
	return sum
}

// Transpose returns the matrix by its other dimension, whose size is width.
// Each new line is sorted by index.
func (s *Sparse) Transpose(width int) Sparse {
	// Counting two places ahead lets the fill pass use start as its cursor.
	start := make([]int, width+2)
	for _, j := range s.Index {
		start[j+2]++
	}
	for j := 2; j < len(start); j++ {
		start[j] += start[j-1]
	}
	t := Sparse{Start: start[:width+1], Index: make([]int32, len(s.Index)), Value: make([]float64, len(s.Index))}
	for i := range s.Lines() {
		index, value := s.Line(i)
		for k, j := range index {
			at := start[j+1]
			start[j+1]++
			t.Index[at], t.Value[at] = int32(i), value[k]
		}
	}
	return t
}
