//go:build !unix

package internal

import "os"

func peakBytes(*os.ProcessState) int64 { return 0 }
