package plots_test

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// A report is the page that the command writes of a trace, with the library's frontier to check it against.
type report struct {
	*document.Trace
	frontier *portfolio.Frontier
	rules    *portfolio.Rules
}

func (r report) WritePage(w io.Writer, _ *plots.About) error { return r.Output().Page(w) }

// newReport traces simulated returns, with holdings, costs and three sectors, and chooses a portfolio a third of the way up.
func newReport(t *testing.T, names []string, adjust func(*portfolio.Rules)) report {
	t.Helper()
	n, periods, random := len(names), 120+2*len(names), rand.New(rand.NewPCG(5, 6))
	history := &portfolio.History{Assets: names, Returns: mat.NewDense(periods, n, nil), PeriodsPerYear: 52}
	for period := range periods {
		common := 0.015 * random.NormFloat64()
		for j := range n {
			history.Returns.Set(period, j, 0.002+common+(0.01+0.02*float64(j)/float64(n))*random.NormFloat64())
		}
	}
	market, _, err := portfolio.Estimate(history, nil)
	must(t, err)
	each := func(x float64) []float64 { return slices.Repeat([]float64{x}, n) }
	rules := &portfolio.Rules{Upper: each(3 / float64(n)), Holding: each(1 / float64(n)), BuyCost: each(0.002), SellCost: each(0.001)}
	if adjust != nil {
		adjust(rules)
	}
	f, err := portfolio.Trace(t.Context(), market, rules, nil)
	must(t, err)
	sectors := document.Grouping{Attribute: "sector"}
	for j := range n {
		sectors.Values = append(sectors.Values, names[j%3])
	}
	setting := document.Setting{Period: "a year", Interval: "a week", Groups: []document.Grouping{sectors}, Measure: rules.Measure.Kind, Tracking: rules.Benchmark != nil}
	d, err := document.NewTrace(f, rules, setting, 0.02, true)
	must(t, err)
	d.Chosen, err = d.Describe(f.Between(len(f.Corners)/3, 0.4))
	must(t, err)
	must(t, d.Compare(portfolio.EqualWeight, each(1/float64(n)), portfolio.Cardinality{}))
	d.RecordReturns()
	return report{d, f, rules}
}

func TestFiguresFromGoNameTheirMeasure(t *testing.T) {
	for axis, measure := range map[string]portfolio.Measure{
		"CVaR 90% (per period)": {Kind: portfolio.CVaR, Confidence: 0.9}, "Semideviation": {Kind: portfolio.Semivariance},
	} {
		r := newReport(t, numbered(5), func(r *portfolio.Rules) { r.Measure = measure })
		f := plots.NewFrontier(r.frontier, r.rules, 0)
		least := fmt.Sprintf("%.3g%%, volatility %.1f%%", 100*f.MinVariance.Risk, 100*f.MinVariance.Volatility)
		wantLabels(t, figureOf(t, f, ""), axis, "Least risk", least)
		wantLabels(t, figureOf(t, f, plots.WeightsView), axis)
	}
}

// cells reads the table of a block: its rows by name, and their cells by the key of the column.
func (b *tab) cells(id string) map[string]map[string]string {
	b.t.Helper()
	rows := map[string]map[string]string{}
	for _, row := range evaluate[[]map[string]string](b, `{
		const block = document.getElementById(`+strconv.Quote(id)+`);
		const keys = [...block.querySelectorAll("thead tr:last-child th")].map((th) => th.dataset.key || "name");
		[...block.querySelector("tbody").rows].map((row) => Object.fromEntries(keys.map((key, i) => [key, row.cells[i].textContent])))
	}`) {
		rows[row["name"]] = row
	}
	return rows
}

// wantShown checks that a cell is a number rounded to the digits that it has. A dash is zero.
func wantShown(t *testing.T, what, cell string, want float64) {
	t.Helper()
	text, isPercent := strings.CutSuffix(strings.NewReplacer("−", "-", "–", "0.00%", ",", "").Replace(cell), "%")
	got, err := strconv.ParseFloat(text, 64)
	if isPercent {
		want *= 100
	}
	_, decimals, _ := strings.Cut(text, ".")
	if err != nil || math.Abs(got-want) > 0.52*math.Pow10(-len(decimals)) {
		t.Errorf("%s reads %q, and is %v", what, cell, want)
	}
}

func TestReportFollowsTheSliderAsTheLibraryDoes(t *testing.T) {
	const n = 9
	unlimited := func(r *portfolio.Rules) {
		r.Lower, r.Upper = slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	}
	benchmark := func(r *portfolio.Rules) { r.Benchmark = []float64{0.3, 0.3, 0.1, 0.1, 0.1, 0.1, 0, 0, 0} }
	for name, c := range map[string]struct {
		adjust     func(*portfolio.Rules)
		risk, rate string
	}{
		"variance":     {nil, "Volatility", "Sharpe ratio"},
		"benchmark":    {benchmark, "Tracking error", "Information ratio"},
		"ray":          {unlimited, "Volatility", "Sharpe ratio"},
		"semivariance": {func(r *portfolio.Rules) { r.Measure.Kind = portfolio.Semivariance }, "Semideviation (a year)", "Return to risk"},
		"cvar":         {func(r *portfolio.Rules) { r.Measure.Kind = portfolio.CVaR }, "CVaR 95% (a week)", "Return to risk"},
		"active cvar":  {func(r *portfolio.Rules) { r.Measure.Kind = portfolio.CVaR; benchmark(r) }, "Active CVaR 95% (a week)", "Return to risk"},
		"cvar ray":     {func(r *portfolio.Rules) { r.Measure.Kind = portfolio.CVaR; unlimited(r) }, "CVaR 95% (a week)", "Return to risk"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newReport(t, numbered(n), c.adjust)
			b, market, last := open(t, r, nil), r.frontier.Market(), len(r.frontier.Corners)-1
			places := []portfolio.Portfolio{r.frontier.Between(last/4, 0.3), r.frontier.Between(last-1, 0.8)}
			if r.frontier.Ray != nil {
				places = append(places, r.frontier.Between(last, 0.7))
			}
			for _, p := range places {
				b.aim("return", exactly(100*p.Return))
				b.wantMeasure("risk", p.Risk, 1e-9)
				figures := b.cells("figures")
				for label, want := range map[string]float64{
					"Expected return a year": p.Return, c.risk: p.Risk, c.rate: (p.Return - market.Hurdle(r.rules, 0.02)) / p.Risk,
					"Turnover (purchases and sales)":      floats.Distance(p.Weights, r.rules.Holding, 1),
					"Trading costs, taken off the return": floats.Dot(p.Weights, market.Mean()) - p.Return,
				} {
					wantShown(t, label, figures[label]["proposed"], want)
				}
				if r.rules.Measure.Kind != "" {
					b.wantMeasure("volatility", p.Volatility, 1e-9)
				}
				shares, err := market.RiskShares(p.Weights, r.rules)
				must(t, err)
				weights, groups := b.cells("weights"), b.cells("groups-0")
				var sums [3][2]float64
				for j, asset := range r.Assets {
					wantShown(t, asset, weights[asset]["proposed"], p.Weights[j])
					wantShown(t, asset+"'s change", weights[asset]["change"], p.Weights[j]-r.rules.Holding[j])
					wantShown(t, asset+"'s share of risk", weights[asset]["proposedShare"], shares[j])
					sums[j%3][0], sums[j%3][1] = sums[j%3][0]+p.Weights[j], sums[j%3][1]+shares[j]
				}
				for g, sum := range sums {
					wantShown(t, fmt.Sprint("group ", g), groups[r.Assets[g]]["proposed"], sum[0])
					wantShown(t, fmt.Sprint("the share of risk of group ", g), groups[r.Assets[g]]["proposedShare"], sum[1])
				}
			}
			b.wantText(`#weights [data-key="proposed"]`, "At slider")
			b.click("#reset")
			b.wantMeasure("return", r.Chosen.Return, 1e-15)
			b.wantText(`#weights [data-key="proposed"]`, "Proposed")
		})
	}
}

func TestReportReadsTheSameOnEveryScreenAndWithoutItsScript(t *testing.T) {
	for _, names := range [][]string{hostileNames[:7], numbered(20), numbered(400)} {
		t.Run(strconv.Itoa(len(names)), func(t *testing.T) {
			r := newReport(t, names, nil)
			r.Title = hostileNames[0]
			b := open(t, r, nil)
			b.wantText("h1", hostileNames[0])
			headings := evaluate[[]string](b, `[...document.querySelectorAll("main > section > h2")].map((h) => h.textContent)`)
			if want := []string{"What you hold", "What is proposed", "What changes", "Why", "Assumptions"}; !slices.Equal(headings, want) {
				t.Errorf("the sections are %q", headings)
			}
			if evaluate[bool](b, `"broken" in window || document.images.length > 0 || document.scripts.length !== 3`) {
				t.Error("a name became markup")
			}

			// The script has written these tables again, and the PDF has them as they first were.
			var page strings.Builder
			must(t, r.WritePage(&page, nil))
			b.do(chromedp.Evaluate[chromedp.Void]("window.written = new DOMParser().parseFromString(" + strconv.QuoteToASCII(page.String()) + `, "text/html"), 0`))
			for _, id := range []string{"figures", "groups-0", "weights"} {
				read := `[...%s.querySelectorAll("#` + id + ` tbody tr > *")].map((cell) => cell.textContent)`
				if live, written := evaluate[[]string](b, fmt.Sprintf(read, "document")), evaluate[[]string](b, fmt.Sprintf(read, "written")); !slices.Equal(live, written) || len(live) == 0 {
					t.Errorf("the script writes %s as\n%q\nand the report as\n%q", id, live, written)
				}
			}

			b.wantTidy()
			b.do(chromedp.EmulateViewport(375, 740))
			b.wantTidy()
			for _, id := range evaluate[[]string](b, `[...document.querySelectorAll(".scroller")].filter((s) => s.scrollWidth > s.clientWidth + 1).map((s) => s.parentNode.id)`) {
				t.Errorf("on a phone, the table %q scrolls sideways", id)
			}
		})
	}
}

func TestReportZoomsSearchesAndPrintsTheProposal(t *testing.T) {
	r := newReport(t, numbered(60), nil)
	b := open(t, r, nil)
	cropped := func() bool {
		return strings.Contains(strings.ToLower(b.text("#frontier figure:not([hidden]) figcaption")), "outside this view")
	}
	fitted := cropped()
	if b.click("#zoom"); !fitted || cropped() {
		t.Errorf("assets are left out before zooming out: %t; and after: %t", fitted, cropped())
	}

	b.wantText("#weights", "45 others")
	b.click("#all")
	if rows := len(b.cells("weights")); rows != 61 {
		t.Errorf("all the assets and their total make %d rows", rows)
	}
	b.do(chromedp.Focus(chromedp.CSS("#find")), chromedp.KeyEvent("set 37"))
	if rows := b.cells("weights"); len(rows) != 2 || rows["Asset 37"] == nil {
		t.Errorf("the search finds %v", rows)
	}

	b.click("#next")
	moved := b.text("#measure-return")
	b.do(chromedp.Evaluate[chromedp.Void](`dispatchEvent(new Event("beforeprint")), 0`))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	must(t, err)
	b.wantMeasure("return", r.Chosen.Return, 1e-15)
	if printed := evaluate[int](b, `[...document.querySelectorAll("button, input, select, summary")].filter((e) => e.checkVisibility()).length`); printed > 0 {
		t.Errorf("%d controls are printed", printed)
	}
	b.do(chromedp.Evaluate[chromedp.Void](`dispatchEvent(new Event("afterprint")), 0`))
	b.wantText("#measure-return", moved)
}
