package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/format"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

func (a *app) fmtCommand() *cobra.Command {
	var write, check bool
	var reading textio.Options
	command := &cobra.Command{
		Use:   "fmt FILES",
		Short: "Format models and scripts",
		Long: `Print models and scripts, formatted. Only white space changes, and data
stays as it is. A file with a syntax error is reported and left untouched.
The file "-" is standard input.`,
		Example: `  vprpc fmt -w vprp.mod network.mod
  vprpc fmt --check *.mod`,
	}
	command.Flags().BoolVarP(&write, "write", "w", false, "rewrite the files in place")
	command.Flags().BoolVar(&check, "check", false, "list the files that would change, and exit with 1 if there are any")
	encodingFlag(command, &reading.Encoding)
	command.MarkFlagsMutuallyExclusive("write", "check")
	command.RunE = a.action(func(paths []string) error {
		if len(paths) == 0 {
			return usagef("name the files to format, or - for standard input")
		}
		if write && slices.Contains(paths, "-") {
			return usagef("-w cannot rewrite standard input")
		}
		var failures []error
		for _, path := range paths {
			old, formatted, err := a.formatFile(path, reading)
			switch {
			case err != nil:
			case !write && !check:
				err = writeOutput("-", writing(formatted))
			case bytes.Equal(old, formatted):
			case write:
				err = outfile.Write(path, writing(formatted))
			default:
				a.exit = exitFailed
				fmt.Fprintln(a.stdout, diag.Printable(path))
			}
			failures = append(failures, err)
		}
		return errors.Join(failures...)
	})
	return command
}

// formatFile returns a file's bytes before and after, without any compression.
func (a *app) formatFile(path string, reading textio.Options) (old, formatted []byte, err error) {
	if path == "-" {
		path = "standard input"
		old, err = io.ReadAll(io.LimitReader(os.Stdin, textio.DefaultMaxBytes+1))
	} else {
		old, err = textio.ReadRaw(path, 0)
	}
	if err != nil {
		return nil, nil, err
	}
	if extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")); slices.Contains([]string{".mps", ".lp", ".nl", ".dec", ".csv"}, extension) {
		return nil, nil, &diag.Diagnostic{File: path, Code: diag.File, Message: "only models, scripts and data files are formatted, not " + extension + " files"}
	}
	text, err := textio.DecodeModel(path, old, reading)
	if err != nil {
		return nil, nil, err
	}
	result, err := format.File(context.Background(), &tree.File{Name: path, Text: text}, format.Config{
		MaxNesting: dsl.DefaultLimits().Nesting,
		ReadText:   func(path string) ([]byte, error) { return textio.ReadModel(path, reading) },
	})
	if err != nil {
		return nil, nil, err
	}
	if bytes.Equal(result, text) {
		return old, old, nil
	}
	formatted, err = textio.Respace(path, old, result, reading)
	return old, formatted, err
}

func writing(contents []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(contents)
		return err
	}
}
