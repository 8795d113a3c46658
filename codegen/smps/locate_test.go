package smps_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/smps"
)

func TestLocate(t *testing.T) {
	for _, c := range []struct{ present, given, want string }{
		{"a.cor a.tim a.sto", "a.cor", "{a.cor a.tim a.sto}"},
		{"a.cor a.time.gz a.stoch", "a.stoch", "{a.cor a.time.gz a.stoch}"},
		{"A.B.CORE A.B.TIM A.B.STO.GZ", "A.B.CORE", "(?i){A.B.CORE A.B.TIM A.B.STO.GZ}"},
		{"a.cor.gz a.tim a.tim.gz a.sto", "a.cor.gz", "{a.cor.gz a.tim.gz a.sto}"},
		{"a.mps a.tim a.sto", "a.sto", "{a.mps a.tim a.sto}"},
		{"a.cor a.tim a.sto a8.sto", "a8.sto a.cor", "{a.cor a.tim a8.sto}"},
		{"a.cor a.tim", "a.cor", "a.cor: error: its stoch file is missing: there is no a.sto beside it"},
		{"a.tim", "b.cor", "b.cor: error: cannot read the file"},
		{"a.cor a.tim a.sto", "a.cor a.dat", "a.dat is no core, time or stoch file"},
		{"a.cor a.tim a.sto", "a.cor b.core", "both core files"},
	} {
		t.Run(c.present, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for name := range strings.FieldsSeq(c.present) {
				if err := os.WriteFile(name, nil, 0o600); err != nil {
					t.Fatal(err)
				}
			}
			files, err := smps.Locate(strings.Fields(c.given)...)
			if got := fmt.Sprintf("{%s %s %s} %v", files.Core, files.Time, files.Stoch, err); !regexp.MustCompile(c.want).MatchString(got) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}
