//go:build !linux

package mpi

func bindToCore(_, _ int) {}
