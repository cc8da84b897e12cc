package plots_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

func TestPageKeyboardTableAndDrag(t *testing.T) {
	f := uncorrelated(numbered(8))
	b := open(t, f, nil)
	wantCorner := func(k int) {
		t.Helper()
		b.wantText("#place", fmt.Sprint("t corner ", k+1))
		b.wantValues(f.Assets, corner(f, k).Weights, 0)
		b.wantMeasure("risk", f.Corners[k].Volatility, 1e-15)
		b.wantText(`#breakpoints [aria-current="true"] th`, fmt.Sprint(k+1))
	}
	shift := chromedp.KeyModifiers(kb.ModifierShift)
	least, most := f.Corners[0].Return, f.Corners[7].Return

	wantCorner(0)
	b.wantText("#binding", "No limit binds")
	b.do(chromedp.KeyEvent(kb.ArrowRight + kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft))
	b.wantMeasure("return", least+(most-least)*2/100, 1e-15)
	b.do(chromedp.KeyEvent(kb.ArrowRight+kb.ArrowRight, shift))
	wantCorner(2)
	b.wantText("#binding", "Weights at the lower limit (2)Asset 1, Asset 2")
	b.do(chromedp.Focus(chromedp.CSS("#slider")), chromedp.KeyEvent(kb.End+kb.ArrowRight))
	wantCorner(7)
	b.do(chromedp.KeyEvent(kb.PageDown))
	wantCorner(6)
	b.do(chromedp.KeyEvent(kb.Home + kb.ArrowLeft))
	wantCorner(0)
	b.do(chromedp.Focus(chromedp.CSS("#target")), chromedp.KeyEvent(kb.ArrowRight))
	wantCorner(0)

	b.wantText("#breakpoints tr:nth-child(5)", "Asset 4 reaches its lower limit")
	b.click("#breakpoints tr:nth-child(5) button")
	wantCorner(4)

	// A drag that starts on the cursor and ends where it was at another corner arrives at that corner.
	cursor := func() [2]float64 {
		return evaluate[[2]float64](b, `{
			scrollTo(0, 0);
			const box = document.querySelector(".wide circle.cursor").getBoundingClientRect();
			[box.x + box.width / 2, box.y + box.height / 2]
		}`)
	}
	to := cursor()
	b.click("#next")
	wantCorner(5)
	from := cursor()
	b.do(chromedp.DragAndDropXY(from[0], from[1], to[0], to[1], 3))
	wantCorner(4)
}

func TestPageRefusesTargetsOutOfReach(t *testing.T) {
	f := uncorrelated(numbered(4))
	b := open(t, f, nil)
	b.aim("return", "9,5 %")
	for _, c := range [][3]string{
		{"return", "90", "Out of reach: the greatest"}, {"risk", "1", "Out of reach: the least"},
		{"lambda", "-1", "the least is 0"}, {"return", "lots", "Type a number"},
	} {
		b.aim(c[0], c[1])
		b.wantText("#message", c[2])
		b.wantMeasure("return", 0.095, 1e-15)
	}
	b.aim("risk", "500")
	b.wantMeasure("return", f.Corners[3].Return, 0)
	b.aim("return", "-5")
	b.wantMeasure("return", f.Corners[0].Return, 0)
}

func TestPageKeepsHostileNamesAsText(t *testing.T) {
	f := uncorrelated(hostileNames)
	f.Groups[0] = hostileNames[1]
	f.Chosen = &portfolio.Portfolio{Return: 0.1, Volatility: 0.2, Weights: slices.Repeat([]float64{1.0 / 11}, 11)}
	about := &plots.About{Title: hostileNames[0], Inputs: hostileNames[:5], Warnings: hostileNames[1:2], Method: "tableau", Residual: 3e-15}
	b := open(t, f, about)

	b.wantText("#place", "Chosen: not on the frontier")
	b.wantValues(hostileNames, f.Chosen.Weights, 0)
	b.wantText("h1", hostileNames[0])
	b.wantText("#about", hostileNames[4])
	b.wantText("#about", "3e−15")
	b.wantText("#breakpoints", hostileNames[1])
	b.wantText("#rest", hostileNames[4])
	if evaluate[bool](b, `"broken" in window || document.images.length > 0 || document.scripts.length !== 3`) {
		t.Error("a name became markup")
	}

	b.click("#landmarks button")
	records := b.download("portfolio.csv")
	if len(records) != 12 || !slices.Equal(records[0], []string{"asset", "weight"}) {
		t.Fatalf("downloaded %q", records)
	}
	for j, name := range hostileNames {
		if strings.HasPrefix(name, "=") {
			name = "'" + name
		}
		if w, _ := strconv.ParseFloat(records[j+1][1], 64); records[j+1][0] != name || w != f.MinVariance.Weights[j] {
			t.Errorf("downloaded %q, want %q and %v", records[j+1], name, f.MinVariance.Weights[j])
		}
	}

	b.wantTidy()
	b.do(chromedp.EmulateViewport(360, 740))
	b.wantTidy()
}

func TestPageFollowsTheDarkThemeExceptInPrint(t *testing.T) {
	b := open(t, uncorrelated(numbered(2)), nil)
	for media, want := range map[string]string{"screen": "rgb(20, 24, 30)", "print": "rgb(255, 255, 255)"} {
		dark := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}}
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media, Features: dark})
		must(t, err)
		if got := evaluate[string](b, `getComputedStyle(document.querySelector("svg path")).fill`); got != want {
			t.Errorf("%s: a chart's background is %s, want %s", media, got, want)
		}
	}
}

func TestPageOfAPathWithAJump(t *testing.T) {
	p := jumping()
	b := open(t, p, nil)
	for _, c := range []struct {
		t, objective float64
		x            []float64
		binding      string
	}{
		{1.5, 4.625, []float64{0, 2}, "Variables at the lower limit (1)steam"},
		{2, 2, []float64{4, -1}, "No limit binds"},
		{3.5, -1.25, []float64{3.25, -0.25}, "Rows at the upper limit (1)boiler"},
		{4, -3, []float64{3.5, -0.5}, "boiler"},
	} {
		b.aim("t", exactly(c.t))
		b.wantValues(p.Variables, c.x, 0)
		b.wantMeasure("objective", c.objective, 0)
		b.wantText("#binding", c.binding)
	}
	for row, want := range []string{"Infeasible before", "The solution jumps; steam leaves its lower limit", "boiler reaches", "Unbounded beyond"} {
		b.wantText(fmt.Sprintf("#breakpoints tr:nth-child(%d)", row+1), want)
	}
	if got := b.download("solution.csv"); !slices.Equal(slices.Concat(got...), []string{"variable", "value", "steam", "3.5", "power", "-0.5"}) {
		t.Errorf("downloaded %q", got)
	}
	b.wantTidy()
}

func TestLargePageRoundsAndSaysSo(t *testing.T) {
	f := uncorrelated(numbered(2000))
	b := open(t, f, nil)
	if b.size >= 10_000_000 {
		t.Errorf("the page has %d bytes", b.size)
	}
	var decimals int
	_, err := fmt.Sscanf(b.text("#rounding"), "To keep this page small, weights are stored to %d decimal places", &decimals)
	if must(t, err); decimals < 10 {
		t.Errorf("only %d decimals are stored", decimals)
	}
	for _, k := range []int{63, 1000, 1998} {
		b.aim("return", exactly(100*f.Corners[k].Return))
		b.wantValues(f.Assets, corner(f, k).Weights, 0.51*math.Pow10(-decimals))
	}
	b.wantText("#range", "Rows 1,951 to 2,000 of 2,000")
	b.wantTidy()
}

func TestPageTooLargeForEveryAssetSumsTheRest(t *testing.T) {
	f := uncorrelated(numbered(5000))
	b := open(t, f, nil)
	if b.size >= 10_000_000 {
		t.Errorf("the page has %d bytes", b.size)
	}
	b.wantText("#rounding", "largest assets are stored one by one")
	records, total := b.download("portfolio.csv")[1:], 0.0
	for _, record := range records {
		w, err := strconv.ParseFloat(record[1], 64)
		must(t, err)
		if j := slices.Index(f.Assets, record[0]); j >= 0 && math.Abs(w-f.MinVariance.Weights[j]) > 0.51e-7 {
			t.Fatalf("%s = %v, want %v", record[0], w, f.MinVariance.Weights[j])
		}
		total += w
	}
	if want := fmt.Sprint(5001-len(records), " other assets"); records[len(records)-1][0] != want || math.Abs(total-1) > 1e-5 {
		t.Errorf("the last line is %q, want %q; the weights sum to %v", records[len(records)-1], want, total)
	}
}

func TestLabelsKeepTheirRoomInAWideFont(t *testing.T) {
	b := open(t, uncorrelated(numbered(11)), nil)
	b.do(chromedp.Evaluate[chromedp.Void](`for (const label of document.querySelectorAll("svg text")) label.style.fontFamily = "monospace"`))
	b.wantTidy()
}
