package table

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

func read(text string, fields ...string) (*Table, error) {
	return Decode("f", []byte(text), Options{Fields: fields})
}

// show spells numbers bare, texts in quotes and empty cells as a dot.
func show(t *Table, err error) string {
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, row := range t.Rows {
		var cells []string
		for _, cell := range row.Cells {
			switch {
			case cell.Empty:
				cells = append(cells, ".")
			case cell.Numeric:
				cells = append(cells, fmt.Sprint(cell.Number))
			default:
				cells = append(cells, "'"+cell.Text+"'")
			}
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	return strings.Join(rows, "|")
}

func TestEverySpellingGivesTheSameCells(t *testing.T) {
	const plain = "id,city,cost\n1,Zürich,2.5\n2,New York,-1.125\n"
	const want = "1 'Zürich' 2.5 1|2 'New York' -1.125 2"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(plain)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"plain":                  plain,
		"byte-order mark":        "\ufeff" + plain,
		"UTF-16 with tabs":       utf16,
		"gzip":                   zipped.String(),
		"CRLF":                   strings.ReplaceAll(plain, "\n", "\r\n"),
		"no last line end":       strings.TrimSpace(plain),
		"bars":                   strings.ReplaceAll(plain, ",", "|"),
		"semicolons":             strings.ReplaceAll(plain, ",", ";"),
		"decimal commas":         "id;city;cost\n1;Zürich;2,5\n2;New York;-1,125\n",
		"tabs and commas":        "id\tcity\tcost\n1\tZürich\t2,5\n2\tNew York\t-1,125\n",
		"separator line":         "sep=;\nid;city;cost\n1;Zürich;2,5\n2;New York;-1,125\n",
		"quoted texts":           "\"id\",\"city\",\"cost\"\n1,\"Zürich\",2.5\n2,\"New York\",-1.125\n",
		"all quoted":             "\"id\",\"city\",\"cost\"\n\"1\",\"Zürich\",\"2.5\"\n\"2\",\"New York\",\"-1.125\"\n",
		"all quoted, semicolons": "\"id\";\"city\";\"cost\"\n\"1\";\"Zürich\";\"2,5\"\n\"2\";\"New York\";\"-1,125\"\n",
		"blank rows":             "\n,,\nid,city,cost\n\n1,Zürich,2.5\n , ,\n\"\",\"\",\"\"\n2,New York,-1.125\n,,\n\n",
		"title":                  "Costs; by city, in \"euro\n\"as of May\n\n" + plain,
		"padded title":           "Costs,,\n,,\n" + plain,
		"comment":                "# columns: x,id,city,cost\n" + plain,
		"header case":            strings.Replace(plain, "id,city,cost", "ID,City,COST", 1),
		"header spaces":          strings.Replace(plain, "id,city,cost", " id,\"city \",cost\u00a0", 1),
		"spaces by a value":      strings.Replace(plain, "Zürich", " Zürich\u00a0", 1),
		"spaces throughout":      "id , city, cost\n1 , Zürich , 2.5\n2 , \"New York\" , -1.125\n",
		"other columns":          "cost,\"a\nnote\",city,id\n2.5,\"x,\ny\",Zürich,1\n-1.125,5\" pipe,New York,2\n",
		"empty columns":          ",id,city,cost,,\n,1,Zürich,2.5,,\n,2,New York,-1.125\n",
		"trailing delimiters":    "id,city,cost\n1,Zürich,2.5,\n2,New York,-1.125,\n",
	} {
		path := filepath.Join(t.TempDir(), "a.csv")
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		table, err := Read(path, Options{Fields: []string{"id", "city", "cost", "RECNO"}})
		if got := show(table, err); got != want || len(table.Warnings) > 0 {
			t.Errorf("%s: got %s, want %s and no warning", name, got, want)
		}
	}
}

func TestCells(t *testing.T) {
	for _, c := range []struct{ text, fields, want string }{
		{"a\n1\n\"1\"\n007\n+.5\n1e3\n1d3\n0x10\ninf\n1e999\n1e-999\n1_0\n", "a", "1|'1'|7|0.5|1000|'1d3'|'0x10'|'inf'|'1e999'|0|'1_0'"},
		{"a,b\n1,\n,\"\"\n ,2\n", "a b", "1 .|. 2"},
		{"a,b\n1.234,\"1,234\"\n", "a b", "1.234 '1,234'"},
		{"\"a\"\n\"007\"\n\"7\"\n\"12345678901234567\"\n", "a", "'007'|7|'12345678901234567'"},
		{"a,A\n1,2\n", "A a", "2 1"},
		{"a,RECNO\n1,9\n", "RECNO", "9"},
		{"a\nx\ny\n", "RECNO", "1|2"},
		{"a,b\n", "a b", ""},
		{"a\na\nb\n", "a", "'a'|'b'"},
		{"City\ncity,size\nBern,1\n", "city", "'Bern'"},
		{"a;b\n1,234;0,5\n", "a b", "1.234 0.5"},
		{"a;b\n0,123;1234,567\n", "a b", "0.123 1234.567"},
		{"a\tb\n1.234\tx\n", "a", "1.234"},
		{"a;b\n1;1,234\n", "a", "1"},
		{"a;b\n192.168.100.200;1,5e3\n", "a b", "'192.168.100.200' 1500"},
	} {
		if got := show(read(c.text, strings.Fields(c.fields)...)); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestRefusalsNameTheCell(t *testing.T) {
	for text, want := range map[string]string{
		"a;b\nx;1,234\n":           "f:2:3: error: column b: 1,234 is ambiguous",
		"a;b\nx;1.234\n":           "f:2:3: error: column b: 1.234 is ambiguous",
		"a;b\nx;2.5\ny;1,234\n":    "f:3:3: error: column b: 1,234 is ambiguous",
		"a;b\nx;1.234\ny;2,5\n":    "f:2:3: error: column b: 1.234 is ambiguous",
		"a\tb\n\"x\ny\"\t12,000\n": "f:3:4: error: column b: 12,000 is ambiguous",
		"a,b\nx,1,234\n":           "f:2:3: error: this row has more cells than the header's 2; 1,234 is ambiguous",
		"a,b,\nx,1,234\n":          "1,234 is ambiguous",
		"a,b,c\nx,1,\ny,1,234,\n":  "1,234 is ambiguous",
		"a,b,c\nx,1,234,\n":        "1,234 is ambiguous",
		"a,b,c\nx,1,5,\ny,1,\n":    "f:2:7: error: this row has more cells",
		"a,b\nx,y,z\n":             "f:2:5: error: this row has more cells",
		"a,b\n1,2\nSource: us\n":   "f:3:1: error: this row has 1 of the header's 2 cells",
		"a,b\n1,\"x\n2,y\n":        "f:2:3: error: this quote is never closed",
		"a,b\n1,\"x\"y\n":          "f:2:3: error: text follows",
		"a,\"b\n1,2\n":             "f:1:3: error: this quote is never closed",
		"a,b,b\n1,2,3\n":           "f:1:5: error: columns 2 and 3 are both named b",
		"Title\na;c\n1;2\n":        "f:2:1: error: the header has no column b\n  a;c\n  ^\n  its columns are \"a\", \"c\"",
		"\n\n":                     "the table is empty",
	} {
		_, err := read(text, "a", "b")
		if _, ok := errors.AsType[*diag.Diagnostic](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestNumberFromText(t *testing.T) {
	for cell, want := range map[string]string{
		`"2.5"`: "2.5", ` 2 `: "2", `"2,5"`: "2.5", `"1.234"`: "1.234", `"1,234.5"`: "1234.5", `"1.234,5"`: "1234.5",
		`"1,234,567"`: "1.234567e+06", "1\u00a0234": "1234", "1'234.5": "1234.5", "\u22123": "-3", `"007"`: "7",
		`"1,234"`: "f:2:3: error: column b: 1,234 is ambiguous", `"12,34,56"`: "is not a number", "5%": "per cent",
		"n/a": `"n/a" is not a number`, "": "is empty", "1e999": "too large", "NaN": "is not a number",
	} {
		table, err := read("a,b\nx,"+cell+"\n", "b")
		if err != nil {
			t.Fatal(err)
		}
		if value, d := table.Number(0, 0); d == nil && fmt.Sprint(value) != want || d != nil && (len(want) < 8 || !strings.Contains(d.Error(), want)) {
			t.Errorf("%s: got %g, %v; want %s", cell, value, d, want)
		}
	}
}

func TestARecordAboveTheHeaderIsWarnedOf(t *testing.T) {
	if table, err := read("x,1\na,b\ny,2\n", "a", "b"); err != nil || !strings.Contains(warnings(table), "f:1:1: warning: this row stands above the header") {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestShortRowsCountAgainstTheLimit(t *testing.T) {
	_, err := Decode("f", []byte("a\n"+strings.Repeat("1\n", 400_000)), Options{Fields: []string{"a"}, MaxBytes: 1 << 20})
	if err == nil || !strings.Contains(err.Error(), "--max-file-size") {
		t.Errorf("got %v", err)
	}
}

func FuzzDelimited(f *testing.F) {
	for _, seed := range []string{"a,b\n1,\"x\"\"y\"\n", "title\nA; b\n1,5;1.234,5\n", "a\tb\n\t\n1\t2", "#a,b\n,a,b,\n", ",x,y\np,1,\nq,2,3\n", "b\\a;1\n2;3\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) { checkDecoded(t, raw) })
}

// checkDecoded wants a diagnostic, or else cells that can all be used and named.
func checkDecoded(t *testing.T, raw []byte) {
	checkDecodedAs(t, raw, Options{Fields: []string{"a", "b", "RECNO"}, Keys: 1, MaxBytes: 1 << 20})
	checkDecodedAs(t, raw, Options{Fields: []string{"a", "b", "c"}, Keys: 2, MaxBytes: 1 << 20})
}

func checkDecodedAs(t *testing.T, raw []byte, options Options) {
	table, err := Decode("f", raw, options)
	if err != nil {
		if _, ok := errors.AsType[*diag.Diagnostic](err); !ok {
			t.Fatalf("not a diagnostic: %v", err)
		}
		return
	}
	for i, row := range table.Rows[:min(len(table.Rows), 20)] {
		for field, cell := range row.Cells {
			if _, d := table.Number(i, field); cell.Numeric && d != nil || cell.Empty != (cell.Text == "") {
				t.Fatalf("row %d: %+v, %v", i, cell, d)
			}
			if d := table.Errorf(i, field, "x"); d.Line == 0 && table.sheet == "" {
				t.Fatalf("row %d has no place", i)
			}
		}
	}
}
