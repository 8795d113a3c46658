package decomp

import (
	"context"
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
)

// Method names a decomposition algorithm.
type Method string

// The methods, spelled as on the command line.
const (
	// Auto is Benders for a model with master columns, and otherwise a
	// Lagrangean method that needs no tuning.
	Auto Method = "auto"
	// Paper is the subgradient algorithm of Bektaş, Oğuz and Ouveysi as printed.
	Paper Method = "paper"
	// PaperLP is Paper with the blocks solved as LPs and rounded at 0.5.
	PaperLP Method = "paper-lp"
	// Benders is stabilised multi-cut Benders decomposition.
	Benders Method = "benders"
	// BendersPaper is algorithm MB1 of Bektaş's thesis as printed.
	BendersPaper Method = "benders-paper"
)

// Methods lists every method.
func Methods() []Method { return []Method{Auto, Paper, PaperLP, Benders, BendersPaper} }

// resolve returns the method that runs on m when this one is asked for.
func (method Method) resolve(m *model.Model) (Method, error) {
	switch {
	case method != "" && !slices.Contains(Methods(), method):
		return "", fmt.Errorf("there is no method %q; the methods are %v", method, Methods())
	case method != "" && method != Auto:
		return method, nil
	case slices.Contains(m.Master, true):
		return Benders, nil
	}
	return Auto, nil
}

// run returns the number of blocks that the method worked on.
func run(ctx context.Context, method Method, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	if options.sifted != nil {
		account.RaiseBound(account.Sign * options.sifted.Bound * account.CostFactor())
	}
	switch method {
	case Benders, BendersPaper:
		return runBenders(ctx, method, m, account, options)
	case Paper, PaperLP:
		return runLagrangean(ctx, m, account, options, runPaper)
	}
	return runAuto(ctx, m, account, options)
}
