package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// declaration is what the Python package must know of a name, to write its data and shape its results.
type declaration struct {
	Kind       tree.Kind `json:"kind"`
	Subscripts int       `json:"subscripts"`
	// Dimension is that of a set's members.
	Dimension int `json:"dimension"`
	// Over has for each subscript the set that it ranges over, or null if that has no name.
	Over []*setComponent `json:"over"`
}

// setComponent is one component of the members of a set.
type setComponent struct {
	Set       string `json:"set"`
	Component int    `json:"component"`
}

func declarationOf(decl *tree.Decl) declaration {
	over := make([]*setComponent, decl.Arity())
	for k, dummy := range decl.Domain.Dummies {
		if set := dummy.Set; set != nil && set.Op == tree.Ref {
			over[k] = &setComponent{set.Decl.Name, dummy.Component}
		}
	}
	return declaration{decl.Kind, decl.Arity(), decl.Dim, over}
}

// declarationsCommand is hidden, as the package and the binary always come in one wheel.
func (a *app) declarationsCommand() *cobra.Command {
	var in input
	command := &cobra.Command{
		Use:     "__declarations FILES",
		Short:   "List a model's names as JSON, without evaluating it",
		Example: "  vprpc __declarations vprp.mod",
		Hidden:  true,
	}
	return a.modelCommand(command, &in, func(files []string) error {
		program, err := step(a.clock.search, a, "reading the model", func(ctx context.Context) (*dsl.Program, error) {
			return dsl.Load(ctx, files, dsl.Options{Encoding: in.options.Encoding, ReadHidden: in.options.ReadHidden, Limits: in.options.Limits})
		})
		if err != nil {
			return err
		}
		byName := map[string]declaration{}
		for _, decl := range program.Decls {
			if decl.Stage == nil && !decl.IsStart {
				byName[decl.Name] = declarationOf(decl)
			}
		}
		return a.printJSON(map[string]any{"declarations": byName})
	})
}
