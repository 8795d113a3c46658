package guard

import (
	"strings"
	"testing"
)

func TestOnlyAFailedAllocationIsHeldBack(t *testing.T) {
	for text, isHeld := range map[string]bool{
		"runtime: out of memory: cannot allocate 4194304-byte block\nfatal error: out of memory\n": true,
		"fatal error: runtime: cannot allocate memory\n\ngoroutine 1\n":                            true,
		"runtime/cgo: pthread_create failed: Resource temporarily unavailable\n":                   true,
		"terminate called after throwing an instance of 'std::bad_alloc'\n":                        true,
		"panic: runtime error: index out of range\n":                                               false,
		"the store is out of memory cards":                                                         false,
	} {
		var shown strings.Builder
		held := string(relay(&shown, strings.NewReader("first\n"+text)))
		if shown.String()+held != "first\n"+text || (held == text) != isHeld {
			t.Errorf("of %q, %q is held and %q shown", text, held, &shown)
		}
	}
}
