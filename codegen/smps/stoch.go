package smps

import (
	"bytes"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// stochReader reads the distributions.
type stochReader struct {
	cards
	p       *Program
	periods *names.Table
	// combine gives an entry's value from the core's and the file's.
	combine func(core, given float64) float64

	index map[entry]int32
	// notes has one element for each entry, and sources one for each factor.
	notes   []entryNote
	sources []source
	// blocks gives the factor of each block, and scenarios the outcome of each scenario in the factor tree.
	blocks, scenarios map[string]int
	tree              int

	// factor is the one whose last outcome is being read, or -1. That outcome is the
	// serial-th of the file, and inherits what it does not change itself.
	factor, serial int
	inherited      []change
	// size counts the changes of all outcomes.
	size int
}

// entryNote is what the reader knows of an entry.
type entryNote struct {
	// place is where it first appears.
	place []byte
	// factor is the one that sets it, and serial the last outcome that did.
	factor, serial int
}

// source tells where a factor is declared, and what messages call it.
type source struct {
	place []byte
	label string
	indep bool
	// decimals has the precision of each outcome's probability.
	decimals []int
}

func newStochReader(c cards, p *Program, periods *names.Table) *stochReader {
	return &stochReader{
		cards: c, p: p, periods: periods, index: map[entry]int32{},
		blocks: map[string]int{}, scenarios: map[string]int{}, tree: -1, factor: -1,
	}
}

// unsupportedSections says what each holds.
var unsupportedSections = map[string]string{
	"CHANCE": "chance constraints", "ICC": "integrated chance constraints", "SIMPLE": "simple recourse penalties",
	"ROBUST": "robust penalties", "PLINQUAD": "piecewise linear-quadratic penalties", "NODES": "trees given node by node",
	"DISTRIB": "named distributions",
}

func (r *stochReader) read() *diag.Diagnostic {
	sections := []string{"STOCH", "SCENARIOS", "INDEP", "BLOCKS", "NAME"}
	for word := range unsupportedSections {
		sections = append(sections, word)
	}
	ended, fault := r.each(sections, r.header)
	if fault == nil && !ended {
		fault = r.Errorf(r.End(), "the file ends without ENDATA: it may have been cut short")
	}
	if fault == nil {
		fault = r.endOutcome()
	}
	if fault != nil {
		return fault
	}
	if len(r.p.factors) == 0 {
		r.Warnf(r.End(), "nothing is random, so the core file is the only scenario")
	}
	if fault := r.sumProbabilities(); fault != nil {
		return fault
	}
	if fault := r.placeInTime(); fault != nil {
		return fault
	}
	return r.checkKnown()
}

func (r *stochReader) header(word string, fields [][]byte) *diag.Diagnostic {
	if fault := r.endOutcome(); fault != nil {
		return fault
	}
	switch word {
	case "STOCH", "NAME":
		r.record = nil
		return nil
	case "INDEP":
		r.record = r.independent
	case "BLOCKS":
		r.record = r.headed("BL", r.block)
	case "SCENARIOS":
		r.record = r.headed("SC", r.scenario)
	default:
		return r.Errorf(fields[0], "%s are not supported: only SCENARIOS, INDEP and BLOCKS with discrete values are", unsupportedSections[word]).Coded(diag.Unsupported)
	}
	r.combine = func(_, given float64) float64 { return given }
	for k, field := range fields[1:] {
		switch option := strings.ToUpper(string(field)); {
		case option == "ADD":
			r.combine = func(core, given float64) float64 { return core + given }
		case option == "MULTIPLY":
			r.combine = func(core, given float64) float64 { return core * given }
		case option == "REPLACE" || option == "DISCRETE":
		case k == 0:
			return r.Errorf(field, "the distribution %s is not supported: only DISCRETE is", field).Coded(diag.Unsupported)
		default:
			return r.Errorf(field, "expected REPLACE, ADD or MULTIPLY, not %s", field)
		}
	}
	return nil
}

// headed returns the record of a section in which a line that starts with code begins each outcome.
func (r *stochReader) headed(code string, head record) record {
	return func(fields [][]byte) *diag.Diagnostic {
		switch {
		case len(fields[0]) == 2 && isWord(fields[0], code) && !r.namesEntry(fields):
			return head(fields)
		case r.factor < 0:
			return r.Errorf(fields[0], "expected a line that starts with %s, before any values", code)
		}
		return r.values(fields)
	}
}

// scenario reads: SC name parent probability period.
func (r *stochReader) scenario(fields [][]byte) *diag.Diagnostic {
	if len(fields) < 4 {
		return r.Errorf(fields[0], "expected SC, the scenario's name, its parent or ROOT, its probability and its period")
	}
	name, parentName := fields[1], fields[2]
	if _, seen := r.scenarios[string(name)]; seen {
		return r.Errorf(name, "there is already a scenario named %s", name)
	}
	parent, known := r.scenarios[string(parentName)]
	if !known {
		if parent = -1; !isWord(bytes.Trim(parentName, `'"`), "ROOT") {
			return r.Errorf(parentName, "the parent %s is neither ROOT nor a scenario that came before", parentName)
		}
	}
	if r.tree < 0 {
		r.tree = r.addFactor(source{place: fields[0], label: "the scenarios"})
	}
	r.scenarios[string(name)] = len(r.scenarios)
	fork, fault := r.period(fields[4:])
	if fault == nil && fork == unplaced && r.p.Stages() > 2 {
		fault = r.Errorf(fields[3], "expected after this the period in which %s parts from its parent", name)
	}
	if fault == nil {
		fault = r.beginOutcome(r.tree, string(name), parent, fields[3])
	}
	if fault == nil {
		r.current().fork = max(fork, firstStage+1)
	}
	return fault
}

// block reads: BL name period probability. Later outcomes of a block list what differs from its first.
func (r *stochReader) block(fields [][]byte) *diag.Diagnostic {
	if len(fields) < 3 {
		return r.Errorf(fields[0], "expected BL, the block's name, its period and a probability")
	}
	name, parent := string(fields[1]), 0
	f, seen := r.blocks[name]
	if !seen {
		f, parent = r.addFactor(source{place: fields[1], label: "the block " + name}), -1
		r.blocks[name] = f
	}
	if fault := r.reveal(f, fields[2:len(fields)-1]); fault != nil {
		return fault
	}
	return r.beginOutcome(f, "", parent, fields[len(fields)-1])
}

// independent reads an entry's value, which a period and a probability follow.
func (r *stochReader) independent(fields [][]byte) *diag.Diagnostic {
	t, rest, fault := r.target(fields)
	if fault != nil {
		return fault
	}
	if len(rest) < 2 {
		return r.Errorf(fields[0], "expected a column or a vector, a row, a value, a period and a probability")
	}
	if len(rest) > 3 && r.isRow(rest[1]) {
		return r.Errorf(rest[1], "a line of INDEP has one value; entries that vary together belong in BLOCKS")
	}
	if len(t.entries) == 0 {
		return nil
	}
	var f int
	if e, seen := r.index[t.entries[0]]; seen && r.sources[r.notes[e].factor].indep {
		f = r.notes[e].factor
	} else {
		f = r.addFactor(source{place: fields[0], label: r.describe(t.entries[0]), indep: true})
	}
	if fault := r.reveal(f, rest[1:len(rest)-1]); fault != nil {
		return fault
	}
	if fault := r.beginOutcome(f, "", -1, rest[len(rest)-1]); fault != nil {
		return fault
	}
	return r.set(t, rest[0])
}

// period returns the stage that some fields name, or unplaced if there are none.
// With two stages a wrong name only gets a warning, as there is no choice.
func (r *stochReader) period(fields [][]byte) (stage, *diag.Diagnostic) {
	if len(fields) == 0 {
		return unplaced, nil
	}
	name := joined(fields)
	switch s := r.periods.Find(name); {
	case s >= 0:
		return max(stage(s), firstStage+1), nil
	case r.p.Stages() > 2:
		return unplaced, r.Unknown(fields[0], name, "period", r.periods)
	}
	r.Warnf(fields[0], "the time file has no period named %s, so the second is taken", name)
	return unplaced, nil
}

// reveal notes the period in which a factor becomes known, if the fields name one.
func (r *stochReader) reveal(f int, fields [][]byte) *diag.Diagnostic {
	s, fault := r.period(fields)
	switch known := &r.p.factors[f].period; {
	case s == unplaced:
	case *known == unplaced:
		*known = s
	case *known != s:
		fault = r.Errorf(fields[0], "%s becomes known in the period %s, and cannot in %s too", r.sources[f].label, r.periods.Bytes(int(*known)), joined(fields))
	}
	return fault
}

func (r *stochReader) addFactor(s source) int {
	r.sources, r.p.factors = append(r.sources, s), append(r.p.factors, factor{period: unplaced})
	return len(r.sources) - 1
}

// beginOutcome adds an outcome to a factor. Its parent is an earlier one, or -1.
func (r *stochReader) beginOutcome(f int, name string, parent int, chance []byte) *diag.Diagnostic {
	if fault := r.endOutcome(); fault != nil {
		return fault
	}
	probability, ok := matrixfile.Number(chance)
	if !ok || probability < 0 || probability > 1 {
		return r.Errorf(chance, "expected a probability from 0 to 1, not %s", chance)
	}
	r.sources[f].decimals = append(r.sources[f].decimals, decimals(chance))
	outcomes := &r.p.factors[f].outcomes
	r.factor, r.serial, r.inherited = f, r.serial+1, nil
	if parent >= 0 {
		r.inherited = (*outcomes)[parent].changes
	}
	*outcomes = append(*outcomes, outcome{name: name, probability: probability, parent: parent})
	return nil
}

func (r *stochReader) current() *outcome {
	outcomes := r.p.factors[r.factor].outcomes
	return &outcomes[len(outcomes)-1]
}

func (r *stochReader) endOutcome() *diag.Diagnostic {
	if r.factor < 0 {
		return nil
	}
	o := r.current()
	for _, c := range r.inherited {
		if r.notes[c.entry].serial != r.serial {
			o.changes = append(o.changes, c)
		}
	}
	if r.size += len(o.changes); r.size > r.p.limits.SetSize {
		fault := r.Errorf(r.sources[r.factor].place, "with what they inherit, the outcomes hold more than the limit of %d values", r.p.limits.SetSize)
		fault.Notes = []string{"raise the limit with --max-set-size"}
		return fault.Coded(diag.Limit)
	}
	r.factor = -1
	return nil
}
