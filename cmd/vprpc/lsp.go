package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/lsp"
)

func (a *app) lspCommand() *cobra.Command {
	var encoding string
	command := &cobra.Command{
		Use:   "lsp",
		Short: "Run the language server for an editor",
		Long: `Speak the Language Server Protocol on standard input and output. An editor starts
it. It checks models and never runs them.`,
		Example: "  vprpc lsp",
		Args:    cobra.NoArgs,
		RunE:    a.action(func([]string) error { return lsp.Serve(os.Stdin, os.Stdout, versionText(), encoding) }),
	}
	command.Flags().Bool("stdio", false, "does nothing; some editors pass it")
	encodingFlag(command, &encoding)
	return command
}
