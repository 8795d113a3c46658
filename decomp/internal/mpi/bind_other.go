//go:build !linux

package mpi

func bindToCore(_, _ int) {}

func coresIfUnbound() int { return 0 }
