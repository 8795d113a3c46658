package format

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/testing/testenv"
)

func readText(path string) ([]byte, error) { return textio.ReadModel(path, textio.Options{}) }

func mustRead(t *testing.T, path string) string {
	text, err := readText(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// piece cuts text into comments and tokens, with no help from the parser.
var piece = regexp.MustCompile(`(?s)#[^\n]*|/\*.*?\*/|(?:'[^'\n]*')+|(?:"[^"\n]*")+|s\.t\.|(?:\d+\.\d+|\.\d+|\d+)(?:[eE][-+]?\d+)?|[\pL_][\pL\d_]*|\.\.|\*\*|[<>=!:]=|<>|<<|>>|<-|&&|\|\||\S`)

func commentsIn(text string) (comments []string) {
	for _, p := range piece.FindAllString(text, -1) {
		if p[0] == '#' || strings.HasPrefix(p, "/*") {
			comments = append(comments, strings.TrimSpace(p))
		}
	}
	return comments
}

// formatted also demands that every comment is kept, and that a second pass changes nothing.
func formatted(t *testing.T, name, text string) string {
	t.Helper()
	pass := func(text string) string {
		result, err := File(t.Context(), &tree.File{Name: name, Text: []byte(text)}, Config{MaxNesting: 1000, ReadText: readText})
		if err != nil {
			t.Fatalf("%v\nin\n%s", err, text)
		}
		return string(result)
	}
	once := pass(text)
	if twice := pass(once); twice != once {
		t.Fatalf("a second pass turns\n%s\ninto\n%s", once, twice)
	}
	if !slices.Equal(commentsIn(text), commentsIn(once)) {
		t.Fatalf("the comments of\n%s\nare not those of\n%s", once, text)
	}
	return once
}

// compiled returns a model's MPS file and what it prints.
func compiled(t *testing.T, text string) string {
	t.Helper()
	var out bytes.Buffer
	instance, err := codegen.CompileText(t.Context(), text, codegen.Options{Output: &out, Writes: codegen.WriteNothing})
	if err == nil {
		_, err = mps.Write(&out, instance.Model, mps.Options{})
	}
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return regexp.MustCompile(`(?m)^Display statement at line.*`).ReplaceAllString(out.String(), "")
}

// styleCases pairs each input with its output.
func styleCases(t *testing.T) []txtar.File {
	archive, err := txtar.ParseFile("testdata/style.txtar")
	if err != nil {
		t.Fatal(err)
	}
	return archive.Files
}

func TestStyle(t *testing.T) {
	for pair := range slices.Chunk(styleCases(t), 2) {
		t.Run(pair[0].Name, func(t *testing.T) {
			if got := formatted(t, pair[0].Name, string(pair[0].Data)); got != string(pair[1].Data) {
				t.Errorf("got\n%s\nwant\n%s", got, pair[1].Data)
			}
		})
	}
}

func TestGLPKExamplesCompileToTheSameBytes(t *testing.T) {
	t.Chdir(testenv.GLPKExamples(t))
	paths, _ := filepath.Glob("*.mod") // The pattern is well formed.
	for _, path := range paths {
		t.Run(path, func(t *testing.T) {
			text := mustRead(t, path)
			// One has a million rows, and the other prints the time.
			if result := formatted(t, path, text); path != "huge.mod" && path != "cal.mod" && compiled(t, result) != compiled(t, text) {
				t.Error("the models differ")
			}
		})
	}
}

// scattered lays out the statements of a model at random, and leaves any data section as it is.
func scattered(random *rand.Rand, text string, withComments bool) string {
	text, data, hasData := strings.Cut(text, "\ndata;")
	var out strings.Builder
	pieces := piece.FindAllString(text, -1)
	for i, p := range pieces {
		if p[0] == '#' || strings.HasPrefix(p, "/*") {
			continue
		}
		gaps := []string{" ", " ", "   ", "\t", "\n", "\n      "}
		if withComments && random.IntN(6) == 0 {
			gaps = []string{"\n\n\n", " # é;%\n", " /* % */ ", "\n# %\n", "\n  /* %\n  ' */ ", " /* % */ # \"\n\n/**/\n"}
		}
		if strings.Contains("()[]{},", p) && random.IntN(2) == 0 || slices.Contains(pieces[max(i-2, 0):i], "include") {
			gaps = []string{""}
		}
		out.WriteString(strings.ReplaceAll(gaps[random.IntN(len(gaps))], "%", fmt.Sprint(i)) + p)
	}
	if hasData {
		out.WriteString("\ndata;" + data)
	}
	return out.String()
}

func TestRandomLayouts(t *testing.T) {
	models := []string{string(styleCases(t)[0].Data)}
	for _, name := range []string{"transp", "tsp", "train", "prod"} {
		models = append(models, mustRead(t, filepath.Join(testenv.GLPKExamples(t), name+".mod")))
	}
	for n, text := range models {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			random, want := rand.New(rand.NewPCG(17, uint64(n))), compiled(t, text)
			if a, b := formatted(t, "m.mod", scattered(random, text, false)), formatted(t, "m.mod", scattered(random, text, false)); a != b {
				t.Errorf("two layouts give\n%s\nand\n%s", a, b)
			}
			for range 5 {
				if result := formatted(t, "m.mod", scattered(random, text, true)); compiled(t, result) != want {
					t.Fatalf("this is another model:\n%s", result)
				}
			}
		})
	}
}

func TestOurExamplesComeBackFromAnyLayout(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(t), "examples", "*", "*.mod")) // The pattern is well formed.
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	random := rand.New(rand.NewPCG(1, 2))
	tokens := func(text string) []string {
		return slices.DeleteFunc(piece.FindAllString(text, -1), func(p string) bool { return p[0] == '#' || strings.HasPrefix(p, "/*") })
	}
	for _, path := range paths {
		text := mustRead(t, path)
		if result := formatted(t, path, scattered(random, text, true)); !slices.Equal(tokens(result), tokens(text)) {
			t.Errorf("%s has become\n%s", path, result)
		}
	}
}

// The probes use every corner of the grammar, one model to a line.
func TestProbesAreFormatted(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(t), "internal", "testing", "oracle", "testdata", "*.probes")) // The pattern is well formed.
	count := 0
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			if _, err := read(t.Context(), &tree.File{Name: "m.mod", Text: []byte(line)}, Config{MaxNesting: 1000, ReadText: readText}); err == nil {
				formatted(t, "m.mod", line)
				count++
			}
		}
	}
	if count < 100 {
		t.Errorf("only %d probes were formatted", count)
	}
}
