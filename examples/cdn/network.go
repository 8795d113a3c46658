package main

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/examples"
	"github.com/vprpc/vprpc/model"
)

// network holds the parameters of network.mod, counted from 0.
type network struct {
	proxyCost, capacity, size      []float64
	originCost, accessCost, demand [][]float64
	costWithoutProxies             float64
}

// compile compiles one of this folder's models with a data file, and returns what it printed too.
func compile(ctx context.Context, name, data string) (*model.Model, string, error) {
	dir, err := os.MkdirTemp("", "cdn")
	if err != nil {
		return nil, "", err
	}
	defer func() { _ = os.RemoveAll(dir) }() // What is left is only litter.
	models, err := fs.Sub(examples.Files(), "cdn")
	if err == nil {
		err = os.CopyFS(dir, models)
	}
	if err != nil {
		return nil, "", err
	}
	var printed strings.Builder
	instance, err := codegen.Compile(ctx, []string{filepath.Join(dir, name), data}, codegen.Options{Output: &printed})
	if err != nil {
		return nil, "", err
	}
	return instance.Model, printed.String(), nil
}

// readNetwork lets the compiler read and check a data file.
func readNetwork(ctx context.Context, data string) (*network, error) {
	_, printed, err := compile(ctx, "numbers.mod", data)
	if err != nil {
		return nil, err
	}
	var numbers []float64
	for word := range strings.FieldsSeq(printed) {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
	}
	vector := func(length int) (values []float64) {
		values, numbers = numbers[:length], numbers[length:]
		return values
	}
	matrix := func(rows, cols int) (values [][]float64) {
		for range rows {
			values = append(values, vector(cols))
		}
		return values
	}
	head := vector(5)
	origins, proxies, clients, objects := int(head[0]), int(head[1]), int(head[2]), int(head[3])
	return &network{
		costWithoutProxies: head[4], proxyCost: vector(proxies), capacity: vector(proxies), size: vector(objects),
		originCost: matrix(proxies, origins), accessCost: matrix(clients, proxies), demand: matrix(clients, objects),
	}, nil
}
