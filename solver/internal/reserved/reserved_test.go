package reserved

import (
	"testing"
)

func TestAToleranceMayOnlyBeTightened(t *testing.T) {
	for value, allowed := range map[string]bool{"1e-9": true, "0.000001": true, "1.1e-6": false, "inf": false, "nan": false, "loose": false, "": false} {
		if err := Tolerance(value); (err == nil) != allowed {
			t.Errorf("%q: %v", value, err)
		}
	}
}
