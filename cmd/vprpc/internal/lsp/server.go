// Package lsp is the language server. It parses and checks models, and never
// evaluates one, so no statement of theirs prints or writes.
package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// server answers requests one at a time, in order. Diagnostics are worked out
// in between, and give way to each edit.
type server struct {
	conn    jsonrpc2.Conn
	version string
	// stale tells the publisher that files have changed.
	stale chan struct{}
	// exited receives the outcome of the session.
	exited                    chan error
	isInitialized, isShutDown bool
	client                    client

	interruptMu sync.Mutex
	interrupt   context.CancelFunc

	// mu guards the rest.
	mu sync.Mutex
	*workspace
	// published holds the files for which the client has diagnostics.
	published map[uri.URI]bool
}

// Serve speaks the protocol until the client exits or its input ends.
// The encoding is that of files on disk that have no byte-order mark.
func Serve(in io.ReadCloser, out io.Writer, version, encoding string) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	conn := jsonrpc2.NewConn(jsonrpc2.NewStream(struct {
		io.ReadCloser
		io.Writer
	}{in, out}), jsonrpc2.WithCodec(codec{}))
	s := &server{
		conn: conn, version: version, workspace: newWorkspace(encoding),
		stale: make(chan struct{}, 1), exited: make(chan error, 1), interrupt: func() {},
	}
	go s.keepPublishing(ctx)
	conn.Go(ctx, s.guarded(s.dispatcher()))
	select {
	case err := <-s.exited:
		return err
	case <-conn.Done():
		return conn.Err()
	}
}

// guarded keeps the connection up, which a panic or the error of a notification would end.
func (s *server) guarded(handle jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
		if strings.HasPrefix(request.Method(), "textDocument/did") {
			s.interruptMu.Lock()
			s.interrupt()
			s.interruptMu.Unlock()
			defer s.markStale()
		}
		err = s.exclusively(func() (err error) {
			result, err = handle(ctx, request)
			return err
		})
		if err != nil && !request.IsCall() {
			s.log(ctx, err)
			return nil, nil
		}
		return result, err
	}
}

// exclusively does work on the workspace, and turns a panic into an error.
func (s *server) exclusively(work func() error) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer func() {
		if caught := recover(); caught != nil {
			err = fmt.Errorf("internal error: %v", caught)
		}
	}()
	return work()
}

func (s *server) log(ctx context.Context, err error) {
	// If this fails, the client is gone.
	_ = s.conn.Notify(ctx, protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: protocol.MessageTypeLog, Message: err.Error()})
}

// refusal is the error of a request that is well formed, but cannot be met.
func refusal(format string, args ...any) error {
	return jsonrpc2.Errorf(jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed), format, args...)
}

func (s *server) Initialize(_ context.Context, params *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	s.folders, s.client, s.isInitialized = workspaceFolders(params), clientOf(params.Capabilities), true
	yes := protocol.Boolean(true)
	var rename protocol.RenameProvider = yes
	if s.client.prepareRename {
		rename = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "vprpc", Version: protocol.NewOptional(s.version)},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync:           &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes},
			CompletionProvider:         &protocol.CompletionOptions{TriggerCharacters: []string{"@", "."}},
			RenameProvider:             rename,
			HoverProvider:              yes,
			DefinitionProvider:         yes,
			ReferencesProvider:         yes,
			DocumentSymbolProvider:     yes,
			DocumentFormattingProvider: yes,
		},
	}, nil
}

func (s *server) Shutdown(context.Context) error {
	s.isShutDown = true
	return nil
}

func (s *server) Exit(context.Context) error {
	var outcome error
	if !s.isShutDown {
		outcome = errors.New("the client has exited without a shutdown request")
	}
	select {
	case s.exited <- outcome:
	default:
	}
	return nil
}

func (s *server) DidOpen(_ context.Context, params *protocol.DidOpenTextDocumentParams) error {
	s.forgetDisk()
	s.edit(params.TextDocument.URI, params.TextDocument.Version, params.TextDocument.Text)
	return nil
}

func (s *server) DidChange(_ context.Context, params *protocol.DidChangeTextDocumentParams) error {
	for _, change := range params.ContentChanges {
		whole, ok := change.(*protocol.TextDocumentContentChangeWholeDocument)
		if !ok {
			delete(s.open, pathOf(params.TextDocument.URI))
			return errors.New("a change must hold the whole document")
		}
		s.edit(params.TextDocument.URI, params.TextDocument.Version, whole.Text)
	}
	return nil
}

func (s *server) DidClose(_ context.Context, params *protocol.DidCloseTextDocumentParams) error {
	delete(s.open, pathOf(params.TextDocument.URI))
	s.forgetDisk()
	return nil
}

func (s *server) DidSave(context.Context, *protocol.DidSaveTextDocumentParams) error {
	s.forgetDisk()
	return nil
}

func (s *server) DidChangeWatchedFiles(context.Context, *protocol.DidChangeWatchedFilesParams) error {
	s.forgetDisk()
	s.markStale()
	return nil
}
