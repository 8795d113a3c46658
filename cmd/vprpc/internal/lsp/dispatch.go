package lsp

import (
	"context"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

// dispatcher stands in for the library's own, which would link the code of every method in the protocol.
func (s *server) dispatcher() jsonrpc2.Handler {
	handlers := map[string]jsonrpc2.Handler{
		protocol.MethodInitialize:                     answering(s.Initialize),
		protocol.MethodTextDocumentDefinition:         answering(s.Definition),
		protocol.MethodTextDocumentReferences:         answering(s.References),
		protocol.MethodTextDocumentHover:              answering(s.Hover),
		protocol.MethodTextDocumentDocumentSymbol:     answering(s.DocumentSymbol),
		protocol.MethodTextDocumentCompletion:         answering(s.Completion),
		protocol.MethodTextDocumentFormatting:         answering(s.Formatting),
		protocol.MethodTextDocumentPrepareRename:      answering(s.PrepareRename),
		protocol.MethodTextDocumentRename:             answering(s.Rename),
		protocol.MethodTextDocumentDidOpen:            heeding(s.DidOpen),
		protocol.MethodTextDocumentDidChange:          heeding(s.DidChange),
		protocol.MethodTextDocumentDidSave:            heeding(s.DidSave),
		protocol.MethodTextDocumentDidClose:           heeding(s.DidClose),
		protocol.MethodWorkspaceDidChangeWatchedFiles: heeding(s.DidChangeWatchedFiles),
		protocol.MethodShutdown:                       func(ctx context.Context, _ *jsonrpc2.Request) (any, error) { return nil, s.Shutdown(ctx) },
		protocol.MethodExit:                           func(ctx context.Context, _ *jsonrpc2.Request) (any, error) { return nil, s.Exit(ctx) },
	}
	return func(ctx context.Context, request *jsonrpc2.Request) (any, error) {
		if err := s.outOfTurn(request.Method()); err != nil {
			if !request.IsCall() {
				return nil, nil
			}
			return nil, err
		}
		if handle := handlers[request.Method()]; handle != nil {
			return handle(ctx, request)
		}
		if request.IsCall() {
			return jsonrpc2.MethodNotFoundHandler(ctx, request)
		}
		return nil, nil
	}
}

// outOfTurn refuses what the protocol does not allow before the session has begun, or after its end.
func (s *server) outOfTurn(method string) error {
	switch {
	case method == protocol.MethodExit:
	case s.isShutDown:
		return jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "%s: the server has been shut down", method)
	case s.isInitialized && method == protocol.MethodInitialize:
		return jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "the server is initialized already")
	case !s.isInitialized && method != protocol.MethodInitialize:
		return jsonrpc2.Errorf(jsonrpc2.Code(protocol.ErrorCodesServerNotInitialized), "%s: the server is not initialized", method)
	}
	return nil
}

func answering[P, R any](method func(context.Context, *P) (R, error)) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (any, error) {
		var params P
		if err := protocol.Unmarshal(request.Params(), &params); err != nil {
			return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s: %v", request.Method(), err)
		}
		return method(ctx, &params)
	}
}

func heeding[P any](method func(context.Context, *P) error) jsonrpc2.Handler {
	return answering(func(ctx context.Context, params *P) (any, error) { return nil, method(ctx, params) })
}
