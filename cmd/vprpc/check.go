package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/summary"
)

func (a *app) checkCommand() *cobra.Command {
	var in input
	command := &cobra.Command{
		Use:   "check FILES",
		Short: "Report a model's errors and warnings",
		Long: `Report the errors and warnings of a model and its data. It needs no solver,
and prints and writes nothing that the model asks for.`,
		Example: "  vprpc check vprp.mod sample.dat",
	}
	return a.modelCommand(command, &in, func(files []string) error {
		instance, err := a.loadByBlock(&in, files, job{}, true, func(instance *codegen.Instance) error {
			survey, err := a.survey(&in, instance.Blocks)
			if err != nil {
				return err
			}
			return a.noErrors(survey.Size, instance)
		})
		if err != nil || instance == nil {
			return err
		}
		a.warnOfBigM(instance)
		m := instance.Model
		if m.Block != nil {
			// A kept row may span two declared blocks.
			if _, err := a.plan(m, decomp.Options{Threads: in.options.Threads}); err != nil {
				return err
			}
		}
		return a.noErrors(summary.SizeOf(m), instance)
	})
}

func (a *app) noErrors(size summary.Size, instance *codegen.Instance) error {
	result := struct {
		OK bool `json:"ok"`
		summary.Size
		Errors   []message `json:"errors"`
		Warnings []message `json:"warnings"`
	}{true, size, messagesOf(), messagesOf(instance.Warnings...)}
	return a.answer(result, func(w io.Writer) {
		verdict := "No errors"
		if len(result.Warnings) > 0 {
			verdict += ", " + summary.Plural(len(result.Warnings), "warning")
		}
		fmt.Fprintf(w, "%s: %v\n", verdict, result.Size)
	})
}

// warnOfBigM is for the commands whose model may go to a solver that we do not watch.
func (a *app) warnOfBigM(instance *codegen.Instance) {
	for _, warning := range numerics.Warnings(instance.Model) {
		a.console.Report(warning)
		instance.Warnings = append(instance.Warnings, warning)
	}
}
