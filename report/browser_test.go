package report

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/vprpc/vprpc/internal/testing/testenv"
)

// inspect returns what the test asserts about the page as the browser has laid it out.
const inspect = `(() => {
	const luminance = color => color.match(/[\d.]+/g).slice(0, 3)
		.map(v => ((v / 255 + 0.055) / 1.055) ** 2.4)
		.reduce((sum, v, k) => sum + v * [0.2126, 0.7152, 0.0722][k], 0);
	const card = luminance(getComputedStyle(document.querySelector('section')).backgroundColor);
	const contrast = element => {
		const ink = luminance(getComputedStyle(element).color);
		return (Math.max(ink, card) + 0.05) / (Math.min(ink, card) + 0.05);
	};
	const brokenWords = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
	while (texts.nextNode()) {
		for (const word of texts.currentNode.data.matchAll(/[A-Za-z0-9]+/g)) {
			const range = new Range();
			range.setStart(texts.currentNode, word.index);
			range.setEnd(texts.currentNode, word.index + word[0].length);
			if (new Set([...range.getClientRects()].map(r => r.top)).size > 1) brokenWords.push(word[0]);
		}
	}
	const cells = [...document.querySelectorAll('.scroll td')];
	const heading = cell => cell.closest('table').querySelectorAll('th')[cell.cellIndex];
	return {
		BrokenWords: [...new Set(brokenWords)],
		Clipped: [...document.querySelectorAll('section, .scroll, .values')].filter(e => e.scrollWidth > e.clientWidth).length,
		Unlabelled: cells.filter(c => c.matches('.n') && !heading(c).offsetHeight && !getComputedStyle(c, '::before').content.includes(heading(c).textContent)).length,
		Dark: card < 0.5,
		Contrast: Math.min(...[...document.body.querySelectorAll('*')].map(contrast)),
		Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
		Sections: [...document.querySelectorAll('section')].filter(s => s.offsetHeight > 50).map(s => s.id),
		Lines: [...document.querySelectorAll('.plot path')].filter(p => p.getBoundingClientRect().width > 100).length,
		Injected: document.querySelectorAll('script, img').length,
		Outside: document.querySelectorAll('[src], link, [href]:not([href^="data:"])').length,
		Heading: [...document.querySelector('h1').childNodes].slice(0, -1).map(n => n.textContent).join('').trim(),
	};
})()`

type findings struct {
	Dark                               bool
	Contrast                           float64
	Overflow, Lines, Injected, Outside int
	Clipped, Unlabelled                int
	BrokenWords                        []string
	Sections                           []string
	Heading                            string
}

func openBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

func look(ctx context.Context, path, scheme string, width int64) (findings, error) {
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate("file://"+filepath.ToSlash(path))); err != nil {
		return findings{}, err
	}
	media := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}
	if _, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, media); err != nil {
		return findings{}, err
	}
	return chromedp.Run(ctx, chromedp.Evaluate[findings](inspect))
}

func TestPageInChromium(t *testing.T) {
	ctx := openBrowser(t)
	const long = "AnnualTechnologyEmission_by_mode"
	for _, screen := range []struct {
		name, scheme string
		width        int64
	}{{hostile, "light", 1280}, {hostile, "light", 360}, {long, "dark", 900}, {long, "light", 390}} {
		path := filepath.Join(t.TempDir(), "report.html")
		if err := os.WriteFile(path, render(t, samplePage(screen.name, 6, 20, 8)), 0o666); err != nil {
			t.Fatal(err)
		}
		got, err := look(ctx, path, screen.scheme, screen.width)
		if err != nil {
			t.Fatal(err)
		}
		sections := []string{"sample", "advice", "decision", "spread", "matrix", "progress", "time", "solvers", "prices", "solution", "variables", "constraints", "blocks"}
		for fault, found := range map[string]bool{
			"the colours ignore the scheme":     got.Dark != (screen.scheme == "dark"),
			"some text is too faint":            got.Contrast < 4.5,
			"the page is wider than the screen": got.Overflow > 0,
			"a section is missing":              !slices.Equal(got.Sections, sections),
			"a line of the chart is missing":    got.Lines != 2,
			"a name became markup":              got.Injected > 0 || got.Heading != screen.name,
			"a name breaks in mid-word":         screen.name == long && len(got.BrokenWords) > 0,
			"a column is clipped":               got.Clipped > 0 && (screen.name == long || screen.width < 400),
			"a figure has no label":             got.Unlabelled > 0,
			"the page refers to another file":   got.Outside > 0,
		} {
			if found {
				t.Errorf("%v: %s: %+v", screen, fault, got)
			}
		}
	}
}
