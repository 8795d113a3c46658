package tree

import (
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

func TestLinesAreThoseOfCounting(t *testing.T) {
	for _, text := range []string{"", "a", "\n\nab\nçd\n\ne"} {
		file := &File{Text: []byte(text)}
		for at := range len(text) + 1 {
			if got, want := (Span{file, at, at}).Line(), 1+strings.Count(text[:at], "\n"); got != want {
				t.Errorf("offset %d of %q is on line %d, want %d", at, text, got, want)
			}
		}
	}
}

func TestASpanIsQuotedOnOneLineAndCutBetweenCharacters(t *testing.T) {
	for text, want := range map[string]string{" a +\n\tb ": "a + b", "x" + strings.Repeat("é", 600): "x" + strings.Repeat("é", 49) + "..."} {
		if got := (Span{&File{Text: []byte(text)}, 0, len(text)}).Text(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAReportDropsRepeatsAndFillsUpWithErrorsAlone(t *testing.T) {
	var report Report
	at := Span{File: &File{Text: []byte("x")}, End: 1}
	for k := range 4 * MaxErrors {
		report.Add(at.Warnf(diag.Ignored, "%d", k))
	}
	if report.Full() || report.Err() != nil {
		t.Fatal("warnings count as errors")
	}
	for k := range 4 * MaxErrors {
		report.Add(at.Faultf(diag.Type, "%d", k/2))
	}
	if !report.Full() || report.Err() == nil || len(report.Errors) != MaxErrors || report.Errors[1].Message != "1" {
		t.Errorf("the errors are %v", report.Errors)
	}
}
