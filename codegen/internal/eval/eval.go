// Package eval evaluates a checked program into a [model.Model].
//
// Each statement is compiled once into closures, which then run on a machine
// that holds the dummy indices. Compiling happens on one goroutine, and readies
// every declaration that the statement names: its data is checked and laid out,
// and its domain becomes a [shape]. So the closures capture plain arrays and
// need no locks, and rows are expanded on all cores. If a declaration cannot be
// readied its fault is kept, and raised only if a closure reaches it.
//
// Every expression is a pure function of the dummy indices, random ones too.
// That is why values can be hoisted, conditions tested early and rows made in
// any order, with the same result.
package eval

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/codegen/internal/output"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// Config holds the settings of an evaluation; none is left to a default.
type Config struct {
	Threads  int
	Seed     int64
	Encoding string
	Limits   dsl.Limits
	Terminal io.Writer
	Files    output.Policy

	ReadHidden bool
	Progress   func(statement string, rows, cols, nonzeros int)
	// Blocks, if set, has a large model compiled a block at a time. That rewrites the program.
	Blocks *Blocks
}

// Blocks is how a program falls into blocks, and the data that was read for them.
type Blocks struct {
	Plan  *separable.Plan
	Store *separable.Store
	// WhyWhole is set if the model turns out not to suit that.
	WhyWhole string
}

// Compiled is an evaluated program.
type Compiled struct {
	// Either Model or Blocks is set.
	Model    *model.Model
	Blocks   *blockwise.Model
	Warnings diag.List
	// Inputs lists the files read.
	Inputs []string

	// mu lets one model block, or the statements after solve, run at a time.
	mu   sync.Mutex
	root *evaluator
}

// shared is what all the evaluators of one program have in common.
type shared struct {
	Config
	program *tree.Program
	symbols *symbol.Table
	inputs  []string
	// started is what gmtime() gives.
	started time.Time
	// loadedSymbolBytes is the size of the symbols that were read and not computed.
	loadedSymbolBytes int64

	// wholeSets has the argument of each ofBlock node. In making a block, block is its subscript, and only the one machine.
	wholeSets map[*tree.Expr]wholeSet
	block     symbol.ID
	only      *machine

	// These belong to the run under way.
	ctx      context.Context
	machines []*machine
	report   *tree.Report
	files    *output.Files
	solution
	reducedCosts         []float64
	noticed              func() []bool
	compiledAt, solvedAt time.Time

	// readying counts the declarations being readied inside one another.
	readying recursion
	// rootGrew says that the root may have stored a new symbol.
	rootGrew atomic.Bool
}

// solution is what suffixes read.
type solution struct {
	point, duals []float64
	isOptimal    bool
}

// evaluator runs a list of statements: the root those before solve, and its
// children those of a model block or those after solve.
type evaluator struct {
	*shared
	root *evaluator

	objects map[*tree.Decl]any
	// tableData holds what table statements have read.
	tableData map[*tree.Decl]*tree.Data
	edits     map[*tree.Decl]*edits
	// adopted holds the root's declarations of which a change has made this evaluator keep its own state.
	adopted map[*tree.Decl]bool
	// opened holds the files that a script has written to, and not closed.
	opened map[string]bool
	// dataFaults holds the faults in data that a statement names, reached or not.
	dataFaults []*fault
	// compiled keeps costly closures, so that none is compiled twice.
	compiled map[compiledKey]any
	// stored counts the members of the computed sets that are kept.
	stored atomic.Int64

	columns
	variables []*tree.Decl
	// waiting holds the constraints and objectives whose rows are made last.
	waiting  []*tree.Decl
	families []*rowFamily
	// logical holds the logical constraints, which are not in families.
	logical []*rowFamily
	// chosen names the objective, if anything does. It is objectiveRow of objective.
	chosen       *edit
	objective    *rowFamily
	objectiveRow int
	// ranked lists the objectives that have a priority, unless one is chosen.
	ranked   []rankedObjective
	rows     int
	nonzeros atomic.Int64
	model    *model.Model
	// framing is set in a root that may make only a frame. linked has a block's terms that are in none of its own rows.
	framing *framing
	linked  [][]blockwise.Term
	// keyLists holds the long lists of subscripts that differ.
	keyLists [][]symbol.ID

	// room is the memory that the model may take.
	room      memory.Room
	measured  sync.Once
	foreseen  bool
	expanding expansion
}

func newEvaluator(s *shared, root *evaluator) *evaluator {
	ev := &evaluator{
		shared: s, root: root,
		objects: map[*tree.Decl]any{}, tableData: map[*tree.Decl]*tree.Data{}, compiled: map[compiledKey]any{},
		edits: map[*tree.Decl]*edits{}, adopted: map[*tree.Decl]bool{}, opened: map[string]bool{},
	}
	if root == nil {
		ev.root, ev.objects = ev, make(map[*tree.Decl]any, len(s.program.Decls))
	} else {
		maps.Copy(ev.opened, root.opened)
	}
	return ev
}

// Compile runs the statements before solve.
func Compile(ctx context.Context, program *tree.Program, config Config) (*Compiled, error) {
	ev := newEvaluator(&shared{
		Config: config, program: program, symbols: program.Symbols, inputs: program.Inputs,
		started: time.Now(), loadedSymbolBytes: program.Symbols.Bytes(),
	}, nil)
	if config.Blocks != nil {
		ev.framing = &framing{cutter: cutter{Plan: config.Blocks.Plan}, store: config.Blocks.Store}
	}
	report := &tree.Report{Warnings: program.Warnings}
	err := ev.run(ctx, report, program.Before, func() {
		if ev.framing.inBlocks() {
			ev.framing.prepare(ev)
		}
		ev.assemble(program.Name)
		ev.warnOfData()
	})
	if ev.framing != nil {
		config.Blocks.WhyWhole = ev.framing.whyWhole
	}
	if err != nil {
		return nil, err
	}
	ev.compiledAt = time.Now()
	compiled := &Compiled{Model: ev.model, Warnings: report.Warnings, Inputs: ev.inputs, root: ev}
	if ev.framing.inBlocks() {
		compiled.Model = nil
		compiled.Blocks, err = ev.framing.finish(ctx)
	}
	return compiled, err
}

// Finish runs the statements after solve.
func (c *Compiled) Finish(ctx context.Context, values, duals []float64, isOptimal bool) error {
	if len(c.root.program.After) == 0 {
		return nil
	}
	if duals != nil && len(duals) != c.Model.NumRows() {
		return fmt.Errorf("there are %d duals for %d rows", len(duals), c.Model.NumRows())
	}
	if err := checkPoint(c.Model, values); err != nil {
		return err
	}
	if len(c.Model.Products) > 0 || c.Model.Logic != nil {
		values = slices.Clone(values)
		c.Model.Complete(values)
	}
	return c.runChild(ctx, solution{values, duals, isOptimal}, c.root.program.After, func(*evaluator) {})
}

func checkPoint(m *model.Model, point []float64) error {
	if len(point) != m.NumCols() {
		return fmt.Errorf("there are %d values for the %d columns of %s", len(point), m.NumCols(), m.Name)
	}
	return nil
}

// runChild runs statements that see a solution, and then forgets all that they made.
func (c *Compiled) runChild(ctx context.Context, s solution, statements []tree.Statement, last func(*evaluator)) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	ev := newEvaluator(c.root.shared, c.root)
	ev.solution, ev.reducedCosts, ev.solvedAt = s, c.Model.ReducedCosts(s.duals), time.Now()
	ev.noticed = sync.OnceValue(func() []bool { return noticedColumns(c.Model, s.point) })
	symbols := ev.symbols.Len()
	ev.rootGrew.Store(false)
	err := ev.run(ctx, &tree.Report{}, statements, func() { last(ev) })
	if !ev.rootGrew.Load() {
		ev.symbols.Truncate(symbols)
	}
	ev.solution, ev.reducedCosts, ev.noticed = solution{}, nil, nil
	return err
}

// run executes statements and, if none fails, calls last and writes the model's files.
func (ev *evaluator) run(ctx context.Context, report *tree.Report, statements []tree.Statement, last func()) (err error) {
	ev.ctx, ev.report, ev.readying = ctx, report, recursion{}
	ev.files = output.NewFiles(ev.Files, ev.Terminal, ev.Limits.FileSize)
	if ev.only != nil {
		ev.machines = []*machine{ev.only}
	}
	for id := 0; id < ev.Threads && ev.only == nil; id++ {
		ev.machines = append(ev.machines, &machine{id: id, ev: ev})
	}
	defer func() {
		if caught := recover(); caught != nil {
			if _, ok := caught.(cancelled); !ok {
				panic(caught)
			}
			err = ctx.Err()
		}
		ev.files.FlushTerminal()
		ev.ctx, ev.machines, ev.report, ev.files = nil, nil, nil, nil
	}()
	if attemptEach(ev, statements, ev.execute) && (report.Err() == nil || !tree.Contains(statements, tree.IsChange)) {
		ev.forgetPatched()
		attemptEach(ev, ev.waiting, ev.expand)
	}
	if report.Err() == nil {
		ev.attempt(last)
	}
	if report.Err() == nil {
		return ev.files.Commit(ev.inputs)
	}
	for _, f := range ev.dataFaults {
		f.addTo(report)
	}
	return report.Err()
}

// attemptEach attempts a step for each item, and returns false if it had to give up.
func attemptEach[T any](ev *evaluator, items []T, step func(T)) bool {
	for _, item := range items {
		if f := ev.attempt(func() { step(item) }); f != nil && f.isLimit || ev.report.Full() {
			return false
		}
	}
	return true
}

// attempt reports the fault of one step, so that the next can go on.
func (ev *evaluator) attempt(step func()) *fault {
	ev.main().poll()
	f := ev.main().try(step)
	if f != nil {
		f.addTo(ev.report)
	}
	clear(ev.compiled)
	ev.files.FlushTerminal()
	return f
}

// main returns the machine of the goroutine that compiles.
func (s *shared) main() *machine { return s.machines[0] }

func (ev *evaluator) execute(statement tree.Statement) {
	switch s := statement.(type) {
	case *tree.Decl:
		ev.main().statement = s.Span
		switch s.Kind {
		case tree.VarDecl:
			ev.variables = append(ev.variables, s)
		case tree.ConstraintDecl, tree.ObjectiveDecl:
			if ev.program.LateRows {
				ev.waiting = append(ev.waiting, s)
			} else if ev.framing.keeps(ev, s) {
				ev.expand(s)
			}
		}
	case *tree.TableIn:
		ev.readTable(s)
	case *tree.TableOut:
		ev.writeTable(s)
	default:
		ev.action(statement)(ev.main())
	}
}

// owner returns the evaluator that holds a declaration's state.
func (ev *evaluator) owner(decl *tree.Decl) *evaluator {
	if belongsToRoot(decl) && !ev.adopted[decl] {
		return ev.root
	}
	return ev
}

func belongsToRoot(decl *tree.Decl) bool { return decl.Stage == nil && !decl.AfterSolve }

// readiness is the part of a declaration's state that says whether it can be used.
type readiness struct {
	decl    *tree.Decl
	shape   *shape
	failure *fault
}

func (r *readiness) state() *readiness { return r }

// ready returns the state of a declaration, and has prepare fill it in the first time.
func ready[T any, P interface {
	*T
	state() *readiness
}](ev *evaluator, decl *tree.Decl, prepare func(*evaluator, P)) P {
	ev = ev.owner(decl)
	if known, ok := ev.objects[decl]; ok {
		return known.(P)
	}
	object := P(new(T))
	r, done := object.state(), false
	r.decl, ev.objects[decl] = decl, object
	outer := ev.readying
	defer func() {
		if ev.readying = outer; !done {
			delete(ev.objects, decl)
		}
	}()
	if ev == ev.root {
		ev.rootGrew.Store(true)
	}
	work := func() {
		r.shape = ev.shapeOf(decl)
		prepare(ev, object)
	}
	r.failure = ev.main().try(func() {
		if ev.readying.deepen(decl, decl.Span, ev.Limits.Recursion) {
			onFreshStack(work)
		} else {
			work()
		}
	})
	done = true
	return object
}

// dataOf returns a declaration's data, or nil.
func (ev *evaluator) dataOf(decl *tree.Decl) *tree.Data {
	if data := ev.owner(decl).tableData[decl]; data != nil {
		return data
	}
	return decl.Data
}
