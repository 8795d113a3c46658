//go:build !linux

package highs

// dropMixingCuts reports false: on these systems a library calls its own functions directly.
func dropMixingCuts(string, func(name string) (uintptr, error)) bool { return false }
