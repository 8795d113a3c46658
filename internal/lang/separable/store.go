package separable

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// Store holds one process's share of the bulky data that is indexed by block. The blocks
// are dealt out in the order in which the data names them, which is the same in every process.
type Store struct {
	// Rank counts from 0 to below Ranks.
	Rank, Ranks int
	// Bulky is the number of values from which a parameter is held here.
	Bulky int

	program *tree.Program
	plan    *Plan
	params  map[*tree.Decl]*Param
	// members lists the blocks, and numbers gives the place of each there.
	members []symbol.ID
	numbers map[symbol.ID]int
}

// Expect names the program whose data is about to be read.
func (s *Store) Expect(program *tree.Program) { s.program = program }

// Open returns the place for a parameter that has about so many values, or nil if it is to be held whole. s may be nil.
func (s *Store) Open(decl *tree.Decl, values int) *Param {
	if s == nil || s.program == nil || values < s.Bulky {
		return nil
	}
	if s.params == nil {
		s.plan, _ = Analyse(s.program)
		s.params = map[*tree.Decl]*Param{}
	}
	if s.plan == nil {
		return nil
	}
	at, byBlock := s.plan.Subscript[decl]
	if !byBlock {
		return nil
	}
	s.params[decl] = &Param{store: s, subscript: at}
	return s.params[decl]
}

// InUse reports whether any data is held here, and so is missing from the program.
func (s *Store) InUse() bool { return len(s.params) > 0 }

// MostValues returns the number of values of the largest parameter, those of other ranks included.
func (s *Store) MostValues() (most int) {
	for _, p := range s.params {
		most = max(most, p.count)
	}
	return most
}

// Suits reports whether a plan that was made after the data was read has a use for all that is held here.
func (s *Store) Suits(plan *Plan) bool {
	for decl, p := range s.params {
		if at, byBlock := plan.Subscript[decl]; !byBlock || at != p.subscript {
			return false
		}
	}
	return true
}

// Members lists the blocks that have been dealt out.
func (s *Store) Members() []symbol.ID { return s.members }

// Owner returns the rank that holds a block. All processes must first name the blocks in the same order.
func (s *Store) Owner(member symbol.ID) int { return s.number(member) % s.Ranks }

func (s *Store) number(member symbol.ID) int {
	number, known := s.numbers[member]
	if !known {
		if s.numbers == nil {
			s.numbers = map[symbol.ID]int{}
		}
		number = len(s.members)
		s.members, s.numbers[member] = append(s.members, member), number
	}
	return number
}

// Param holds the values of one parameter.
type Param struct {
	// Locate gives the place in the data that an offset stands for.
	Locate func(offset uint32) tree.Span

	store     *Store
	subscript int
	count     int
	// blocks is by the block's number, and last is that of the latest value.
	blocks []*packed
	last   *packed
}

// packed is the values of one block. Each entry has its offset and its other subscripts as the differences
// from those before, and then its value. In a table of small whole numbers that makes about a byte for each.
type packed struct {
	member symbol.ID
	own    bool
	count  int
	bytes  []byte
	// key and offset are those of the last entry.
	key    []symbol.ID
	offset uint32
}

// fullValue says that the 8 bytes of a value follow. Any other code is twice a whole number.
const fullValue = 1

// Add takes a value that stands at an offset in the data, and returns how many its block now has.
func (p *Param) Add(key []symbol.ID, value float64, offset uint32) int {
	if p.last == nil || p.last.member != key[p.subscript] {
		p.turnTo(key)
	}
	b := p.last
	p.count++
	if b.count++; !b.own {
		return b.count
	}
	bytes := binary.AppendUvarint(b.bytes, uint64(offset-b.offset))
	for at, id := range key {
		if at != p.subscript {
			bytes, b.key[at] = binary.AppendVarint(bytes, int64(id)-int64(b.key[at])), id
		}
	}
	if whole := uint32(min(max(value, 0), math.MaxUint32)); math.Float64bits(float64(whole)) == math.Float64bits(value) {
		bytes = binary.AppendUvarint(bytes, uint64(whole)<<1)
	} else {
		bytes = binary.LittleEndian.AppendUint64(append(bytes, fullValue), math.Float64bits(value))
	}
	b.bytes, b.offset = bytes, offset
	return b.count
}

func (p *Param) turnTo(key []symbol.ID) {
	member := key[p.subscript]
	number := p.store.number(member)
	if number >= len(p.blocks) {
		p.blocks = append(p.blocks, make([]*packed, number+1-len(p.blocks))...)
	}
	if p.blocks[number] == nil {
		// Data mostly comes block by block, so the last one's spare room would stay unused.
		if p.last != nil {
			p.last.bytes = slices.Clone(p.last.bytes)
		}
		p.blocks[number] = &packed{member: member, own: p.store.Owner(member) == p.store.Rank, key: make([]symbol.ID, len(key))}
	}
	p.last = p.blocks[number]
}

// Unpack returns the data of a block that this process owns. It is safe for concurrent use.
func (s *Store) Unpack(member symbol.ID) map[*tree.Decl]*tree.Data {
	all, number := make(map[*tree.Decl]*tree.Data, len(s.params)), s.numbers[member]
	for decl, p := range s.params {
		all[decl] = new(*decl.Data)
		if number < len(p.blocks) && p.blocks[number] != nil {
			p.unpack(p.blocks[number], all[decl])
		}
	}
	return all
}

func (p *Param) unpack(b *packed, data *tree.Data) {
	bytes, offset, key := b.bytes, uint32(0), make([]symbol.ID, len(b.key))
	next := func() uint64 {
		code, length := uint64(bytes[0]), 1
		if code >= 0x80 {
			code, length = binary.Uvarint(bytes)
		}
		bytes = bytes[length:]
		return code
	}
	offsets := make([]uint32, b.count)
	data.Keys, data.Values, key[p.subscript] = make([]symbol.ID, 0, b.count*len(key)), make([]float64, b.count), b.member
	for i := range b.count {
		offset += uint32(next())
		offsets[i] = offset
		for at := range key {
			if at != p.subscript {
				zigzag := next()
				key[at] += symbol.ID(int64(zigzag>>1) ^ -int64(zigzag&1))
			}
			data.Keys = append(data.Keys, key[at])
		}
		if code := next(); code != fullValue {
			data.Values[i] = float64(code >> 1)
		} else {
			data.Values[i], bytes = math.Float64frombits(binary.LittleEndian.Uint64(bytes)), bytes[8:]
		}
	}
	blameDefault := data.Blame
	data.Blame = func(i int, message string) *diag.Diagnostic {
		if i < 0 {
			return blameDefault(i, message)
		}
		return p.Locate(offsets[i]).Faultf(diag.Data, "%s", message)
	}
}
