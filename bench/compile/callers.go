package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"go.lsp.dev/uri"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/solver"
)

// roles are what this program does when it starts itself, so that each is measured as a process.
var roles = map[string]func(ctx context.Context, args []string) error{"library": callLibrary, "editor": openInEditor}

// callLibrary loads the files after the first argument, and writes the model to that, or solves it if that is empty.
func callLibrary(ctx context.Context, args []string) error {
	instance, err := vprpc.Load(ctx, args[1:], codegen.Options{})
	if err != nil {
		return err
	}
	if args[0] != "" {
		_, err = vprpc.WriteFile(args[0], instance.Model, vprpc.WriteOptions{})
		return err
	}
	result, err := vprpc.Solve(ctx, nil, instance.Model, solver.Options{})
	if err == nil && result.Status != solver.Optimal {
		err = fmt.Errorf("the status is %s", result.Status)
	}
	return err
}

// openInEditor starts a program's language server, and waits for its verdict on a file.
func openInEditor(ctx context.Context, args []string) error {
	path, err := filepath.Abs(args[1])
	text, readErr := os.ReadFile(path)
	if err := errors.Join(err, readErr); err != nil {
		return err
	}
	client, err := startServer(ctx, args[0])
	if err != nil {
		return err
	}
	defer client.stop()
	return client.typeText(ctx, uri.File(path), 0, string(text))
}
