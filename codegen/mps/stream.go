package mps

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/vprpc/vprpc/codegen/internal/emit"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/model"
)

// Stream writes a model as free MPS, with a few blocks in memory at a time. Each declaration
// goes block by block, so if the model is InOrder the bytes are those of [Write].
type Stream struct {
	model   *blockwise.Model
	threads int
	// frame has the linking rows, and the loose columns followed by that of the constant, if there is one.
	frame   *writer
	loose   *model.Model
	linking map[string]model.Family
	// filled marks the sections and declarations for which some block has lines.
	filled map[sectionOf]bool
	// integer says of each variable with a column in some block whether it is.
	integer map[string]bool
}

// section is a part of the file that has lines for each row, or for each column.
type section struct {
	header string
	// always says that the header stands even with no line.
	always, ofColumns bool
	lines             func(*writer, []byte, int, int) []byte
}

type sectionOf struct{ header, declaration string }

var (
	rowSection   = section{"", true, false, (*writer).rows}
	lastSections = []section{{"RHS\n", true, false, (*writer).rightSides}, {"RANGES\n", false, false, (*writer).ranges}, {"BOUNDS\n", false, true, (*writer).bounds}}
)

// ErrNeedsWhole says that the file would differ from the model in ways that are settled only for a whole model.
var ErrNeedsWhole = errors.New("it has free rows, overlong names or huge numbers, which a file must reword")

// NewStream prepares to write m, all of whose blocks this process must own. Of the options it reads only ObjSense and Threads.
func NewStream(ctx context.Context, m *blockwise.Model, survey *blockwise.Survey, options Options) (*Stream, error) {
	s := &Stream{model: m, threads: max(options.Threads, 1), loose: survey.Complete(m.Frame), linking: map[string]model.Family{}, filled: map[sectionOf]bool{}, integer: map[string]bool{}}
	for _, family := range s.loose.Constraints {
		s.linking[family.Name] = family
	}
	padded := *s.loose
	if padded.NumCols() == 0 {
		// A model with no column would get that of the constant.
		padded.AddColumn(0, 0, 0, false)
	}
	var err error
	if s.frame, err = newWriter(&padded, Options{ObjSense: options.ObjSense}); err != nil {
		return nil, err
	}
	if len(s.frame.Notes) > s.frame.Model.NumCols()-padded.NumCols() || survey.Costs.Most >= portable.Infinity {
		return nil, ErrNeedsWhole
	}
	return s, blockwise.InTurn(m.Own(), s.threads, func(b int) (func() error, error) {
		shape, err := m.Shape(ctx, b)
		if err != nil {
			return nil, err
		}
		plain := *shape
		if plain.Constant = 0; plain.NumCols() == 0 {
			plain.AddColumn(0, 0, 0, false)
		}
		f := &writer{File: portable.New(&plain, portable.FreeMPS)}
		if f.Notes != nil {
			return nil, ErrNeedsWhole
		}
		var filled []sectionOf
		for _, part := range append([]section{rowSection}, lastSections...) {
			for _, family := range part.families(shape) {
				if part.hasLine(f, family) {
					filled = append(filled, sectionOf{part.header, family.Name})
				}
			}
		}
		return func() error {
			for _, key := range filled {
				s.filled[key] = true
			}
			for _, family := range shape.Variables {
				s.integer[family.Name] = shape.Integer[family.First]
			}
			return nil
		}, nil
	})
}

func (part section) families(m *model.Model) []model.Family {
	if part.ofColumns {
		return m.Variables
	}
	return m.Constraints
}

func (part section) hasLine(f *writer, family model.Family) bool {
	const stride = 256
	for from, end := family.First, family.First+family.Count; from < end; from += stride {
		if len(part.lines(f, nil, from, min(from+stride, end))) > 0 {
			return true
		}
	}
	return false
}

// Write writes the file, and returns notes as [Write] does.
func (s *Stream) Write(ctx context.Context, w io.Writer) (notes []string, err error) {
	out := &streamer{Stream: s, ctx: ctx, Writer: emit.NewWriter(w, 1)}
	out.Text(s.frame.head())
	out.section(rowSection)
	out.Text("COLUMNS\n")
	out.columns()
	for _, part := range lastSections {
		out.section(part)
	}
	out.Text("ENDATA\n")
	if notes = s.frame.notes(); !s.model.InOrder {
		notes = append(notes, "within each declaration the rows and columns go block by block, so a solution file must name them")
	}
	return notes, errors.Join(out.failure, out.Err())
}

// streamer is the state of one file.
type streamer struct {
	*Stream
	*emit.Writer
	ctx     context.Context
	failure error
	// pending is written before the next line.
	pending string
}

func (s *streamer) put(lines []byte) {
	if len(lines) > 0 {
		s.Text(s.pending)
		s.Bytes(lines)
		s.pending = ""
	}
}

// eachBlock writes what format makes of each block.
func (s *streamer) eachBlock(format func(b int) ([]byte, error)) {
	if s.failure != nil || s.Err() != nil {
		return
	}
	err := blockwise.InTurn(s.model.Own(), s.threads, func(b int) (func() error, error) {
		lines, err := format(b)
		return func() error {
			s.put(lines)
			return s.Err()
		}, err
	})
	if s.Err() == nil {
		s.failure = err
	}
}

func familyNamed(families []model.Family, name string) model.Family {
	if at := slices.IndexFunc(families, func(f model.Family) bool { return f.Name == name }); at >= 0 {
		return families[at]
	}
	return model.Family{}
}

// constantColumn returns the range of the frame's columns that holds the objective's constant. It may be empty.
func (s *Stream) constantColumn() (from, to int) {
	return max(s.loose.NumCols(), 1), s.frame.Model.NumCols()
}

func (s *streamer) section(part section) {
	if s.pending = part.header; part.always {
		s.Text(part.header)
		s.pending = ""
	}
	for _, declared := range part.families(&model.Model{Variables: s.model.Variables, Constraints: s.model.Constraints}) {
		inFrame := familyNamed(part.families(s.loose), declared.Name)
		if s.put(part.lines(s.frame, nil, inFrame.First, inFrame.First+inFrame.Count)); !s.filled[sectionOf{part.header, declared.Name}] {
			continue
		}
		s.eachBlock(func(b int) ([]byte, error) {
			shape, err := s.model.Shape(s.ctx, b)
			if err != nil {
				return nil, err
			}
			family := familyNamed(part.families(shape), declared.Name)
			f := &writer{File: portable.New(part.alone(shape, family), portable.FreeMPS)}
			return part.lines(f, nil, 0, family.Count), nil
		})
	}
	if from, to := s.constantColumn(); part.ofColumns {
		s.put(part.lines(s.frame, nil, from, to))
	}
	s.pending = ""
}

// alone returns a model with only the bounds and names of one family, so that no other is spelled.
func (part section) alone(m *model.Model, family model.Family) *model.Model {
	from, to := family.First, family.First+family.Count
	sub := &model.Model{Symbols: m.Symbols}
	if family.First = 0; part.ofColumns {
		sub.Cost, sub.ColLower, sub.ColUpper, sub.Integer, sub.Variables = m.Cost[from:to], m.ColLower[from:to], m.ColUpper[from:to], m.Integer[from:to], []model.Family{family}
	} else {
		sub.RowLower, sub.RowUpper, sub.Constraints = m.RowLower[from:to], m.RowUpper[from:to], []model.Family{family}
	}
	return sub
}
