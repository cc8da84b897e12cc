package plots_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"iter"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

type viewer interface {
	Views() []plots.View
	Figure(plots.View) (*plots.Figure, error)
}

func figureOf(t *testing.T, result viewer, view plots.View) *plots.Figure {
	t.Helper()
	figure, err := result.Figure(view)
	must(t, err)
	return figure
}

func asSVG(t *testing.T, figure *plots.Figure) string {
	t.Helper()
	var svg strings.Builder
	must(t, figure.Write(&svg, plots.SVG))
	return svg.String()
}

// labels returns the text of a figure, once its SVG has proved well formed and free of bad coordinates.
func labels(t *testing.T, figure *plots.Figure) []string {
	t.Helper()
	svg := asSVG(t, figure)
	if bad := regexp.MustCompile(`NaN|[+-]Inf`).FindString(svg); bad != "" {
		t.Errorf("%s holds %s", figure.Title, bad)
	}
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		must(t, err)
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
}

func wantLabels(t *testing.T, figure *plots.Figure, wants ...string) {
	t.Helper()
	all := strings.Join(labels(t, figure), "\n")
	for _, want := range wants {
		if !strings.Contains(all, want) {
			t.Errorf("%s lacks %q among\n%s", figure.Title, want, all)
		}
	}
}

// unlimited has one corner and a ray, along which B is sold short.
func unlimited() *plots.Frontier {
	f := uncorrelated([]string{"A", "B"})
	f.Corners, f.Events = f.Corners[:1], nil
	f.Ray, f.RayReturn = []float64{-1, 1}, f.Means[1]-f.Means[0]
	return f
}

func TestEveryViewOfAwkwardResults(t *testing.T) {
	point, endless, tiny := jumping(), jumping(), uncorrelated(numbered(3))
	point.Segments = point.Segments[:1]
	point.Segments[0].To = 1
	endless.Segments[2].To, endless.After = math.Inf(1), parametric.Range
	weights, weightsAtPoint := *endless, *point
	weights.Portfolio, weights.Groups, weightsAtPoint.Portfolio = true, []string{"", "Power"}, true
	tiny.Means, tiny.Volatilities, tiny.MinVariance = nil, nil, nil
	for k := range tiny.Corners {
		tiny.Corners[k].Return *= 1e-12
		tiny.Corners[k].Volatility *= 1e-12
		tiny.Corners[k].Lambda[0] *= 1e-12
		tiny.Corners[k].Lambda[1] *= 1e-12
	}
	cash := uncorrelated([]string{"Cash"})
	cash.Corners[0] = portfolio.Corner{Lambda: cash.Corners[0].Lambda}
	cash.Means, cash.Volatilities, cash.MinVariance = []float64{0}, []float64{0}, corner(cash, 0)
	gaps := simulatedResampling(uncorrelated(numbered(5)))
	gaps.Return.Low[2], gaps.Weights[4].Median[0] = math.NaN(), math.NaN()

	for name, result := range map[string]viewer{
		"one asset": uncorrelated(numbered(1)), "two assets": uncorrelated(numbered(2)), "hostile": uncorrelated(hostileNames),
		"cash": cash, "tiny": tiny, "ray": unlimited(),
		"jump": jumping(), "point": point, "endless": endless, "weights": &weights, "weights at a point": &weightsAtPoint,
		"bands with gaps": gaps, "bands at a point": simulatedResampling(uncorrelated(numbered(1))),
	} {
		t.Run(name, func(t *testing.T) {
			for _, view := range result.Views() {
				figure := figureOf(t, result, view)
				figure.Note = "Simulated data."
				wantLabels(t, figure, figure.Title, figure.Note)
			}
			if page, ok := result.(pager); ok {
				must(t, page.WritePage(io.Discard, nil))
			}
		})
	}
}

func TestFiguresSayWhatTheyShow(t *testing.T) {
	f := uncorrelated(numbered(2000))
	f.MaxSharpe = corner(f, 1500)
	wantLabels(t, figureOf(t, f, ""), "2,000 assets", "Volatility (per year)", "10%", "Maximum Sharpe", "risk-free rate 2%", "Asset 2000")
	wantLabels(t, figureOf(t, f, plots.WeightsView), "spread over 2,000 assets", "8.4% to 9.6%", "100%")
	unplaced := *f
	unplaced.Means, unplaced.Volatilities = nil, nil
	wantLabels(t, figureOf(t, &unplaced, plots.WeightsView), "Next 100", "Next 400", "Other (1,488)")
	wantLabels(t, figureOf(t, f, plots.GroupsView), "Energy", "Health", "Tech")
	wantLabels(t, figureOf(t, f, plots.LimitsView), "30 of the 1,998 limits")
	wantLabels(t, figureOf(t, unlimited(), plots.WeightsView), "−", "Return has no maximum")
	wantLabels(t, figureOf(t, jumping(), ""), "Infeasible", "Unbounded", "boiler", "At the upper limit")
	wantLabels(t, figureOf(t, uncorrelated(hostileNames), plots.WeightsView), "Class A", "Class B", "トヨタ自動車", "=SUM(A1:A9)")
	wantLabels(t, figureOf(t, simulatedResampling(uncorrelated(numbered(20))), plots.WeightsView), "Middle 90% of weights", "12 largest weights of 20")

	figure, err := (&plots.Backtest{Wealth: []plots.Series{{Name: "Fund", Values: []float64{1, 2, 1.5, 8, 7}}}}).Figure()
	must(t, err)
	wantLabels(t, figure, "Fund: ends at 7, worst drawdown 25.0%", "logarithmic")
	figure, err = simulatedBacktest(1500).Figure()
	must(t, err)
	wantLabels(t, figure, "1 March 2001 to 8 April 2005", "2003", "holdings kept")

	series := []plots.Series{{Name: "Target", Values: []float64{1.2, 0, -0.2}}, {Name: "Achieved", Values: []float64{1.1875, 0, -0.19}}}
	figure, err = (&plots.Bars{Title: "Orders", Percent: true, Names: []string{"A", "B", "C"}, Series: series}).Figure()
	must(t, err)
	wantLabels(t, figure, "118.75%", "−20.00%", "Achieved", "Not drawn: 1 at zero")
}

func TestTheChartFitsAShortFrontierAndZoomsOut(t *testing.T) {
	f := uncorrelated(numbered(30))
	f.Corners = f.Corners[:10] // as under a cap on the weights
	wantLabels(t, figureOf(t, f, ""), "All the assets lie outside this view")
	wantLabels(t, figureOf(t, f, plots.AssetsView), "Asset 30", "0%")
}

func TestThePresentValueIsMarkedOnlyWhereThePathIsDrawn(t *testing.T) {
	for now, want := range map[float64]bool{0.5: false, 1: true, 2.5: true, 4: true, 4.5: false} {
		p := jumping()
		p.Now = &now
		isMark := func(label string) bool { return strings.HasPrefix(label, "Now ") }
		if got := slices.ContainsFunc(labels(t, figureOf(t, p, "")), isMark); got != want {
			t.Errorf("now = %g on a path from 1 to 4: marked is %v", now, got)
		}
	}
}

func TestEquationsDoNotCrowdTheTimeline(t *testing.T) {
	p := jumping()
	for _, name := range numbered(20) {
		p.Held = append(p.Held, plots.Event{Kind: "row", Name: name, From: activeset.Free, To: activeset.Fixed})
	}
	wantLabels(t, figureOf(t, p, plots.LimitsView), "steam", "boiler", "Not shown: 20 limits fixed throughout")
}

func TestAnAssetKeepsItsColour(t *testing.T) {
	// keyColour is the fill of the symbol that comes before the last mention of a name.
	keyColour := func(figure *plots.Figure, name string) string {
		svg := asSVG(t, figure)
		fills := regexp.MustCompile(`<path [^>]*(?:fill|stroke):(#\w+)`).FindAllStringSubmatch(svg[:strings.LastIndex(svg, ">"+name+"<")], -1)
		return fills[len(fills)-1][1]
	}
	p := jumping()
	frontier := figureOf(t, uncorrelated(p.Variables), plots.WeightsView)
	var colours []string
	for _, name := range p.Variables {
		colours = append(colours, keyColour(frontier, name))
		if other := keyColour(figureOf(t, p, plots.VariablesView), name); other != colours[len(colours)-1] {
			t.Errorf("%s is %s along the frontier and %s along the path", name, colours[len(colours)-1], other)
		}
	}
	p.Segments[0].Z, p.Segments[1].Z, p.Segments[2].Z = []float64{1, 0}, []float64{0, 0}, []float64{0, 0}
	if bound := keyColour(figureOf(t, p, plots.MultipliersView), "steam (bound)"); bound != colours[0] {
		t.Errorf("steam is %s and the multiplier of its bound is %s", colours[0], bound)
	}
	if len(slices.Compact(colours)) != 2 {
		t.Errorf("two assets share the colour %s", colours[0])
	}
}

func TestFormats(t *testing.T) {
	figure, folder := figureOf(t, uncorrelated(hostileNames), plots.LimitsView), t.TempDir()
	figure.Width, figure.Height = 900, 450
	must(t, figure.Save(filepath.Join(folder, "limits.PNG")))
	file, err := os.ReadFile(filepath.Join(folder, "limits.PNG"))
	must(t, err)
	picture, err := png.DecodeConfig(bytes.NewReader(file))
	if must(t, err); picture.Width != 2400 || picture.Height != 1200 {
		t.Errorf("the picture is %d by %d", picture.Width, picture.Height)
	}

	must(t, figure.Save(filepath.Join(folder, "limits.pdf")))
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("no pdftotext on PATH: install poppler to check the text of the PDF")
	}
	text, err := exec.Command("pdftotext", "-enc", "UTF-8", filepath.Join(folder, "limits.pdf"), "-").Output()
	must(t, err)
	for _, want := range []string{hostileNames[5], "‹30C8›"} {
		if !bytes.Contains(text, []byte(want)) {
			t.Errorf("the PDF lacks %q among\n%s", want, text)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	frontier := func(spoil func(*plots.Frontier)) error {
		f := uncorrelated(numbered(3))
		spoil(f)
		return f.WritePage(io.Discard, nil)
	}
	path := func(spoil func(*plots.Path)) error {
		p := jumping()
		spoil(p)
		return p.WritePage(io.Discard, nil)
	}
	figure := func(spoil func(*plots.Figure), format plots.Format) error {
		f := figureOf(t, jumping(), "")
		spoil(f)
		return f.Write(io.Discard, format)
	}
	second := func(_ *plots.Figure, err error) error { return err }
	outOfRange := func(int) iter.Seq2[int, float64] { return slices.All([]float64{1, 1, 1, 1}) }

	for want, err := range map[string]error{
		"without assets, corners":   frontier(func(f *plots.Frontier) { f.Corners = nil }),
		"a corner: a value is NaN":  frontier(func(f *plots.Frontier) { f.Corners[1].Return = math.NaN() }),
		"below that of the corner":  frontier(func(f *plots.Frontier) { f.Corners[1].Return = 0 }),
		"element 3 of 3":            frontier(func(f *plots.Frontier) { f.Weights = outOfRange }),
		"2 values where 3":          frontier(func(f *plots.Frontier) { f.Means = f.Means[:2] }),
		"must be positive":          frontier(func(f *plots.Frontier) { f.Corners, f.Ray = f.Corners[:2], []float64{1, -1, 0} }),
		"without variables":         path(func(p *plots.Path) { p.Segments = nil }),
		"segment 2: cannot draw dx": path(func(p *plots.Path) { p.Segments[1].DX = nil }),
		"run forward and meet":      path(func(p *plots.Path) { p.Segments[1].From = 2.5 }),
		"use png, svg or pdf":       figure(func(*plots.Figure) {}, "gif"),
		"the width must be":         figure(func(f *plots.Figure) { f.Width = math.NaN() }, plots.SVG),
		"too small for this figure": figure(func(f *plots.Figure) { f.Height = 100 }, plots.SVG),
		"nothing to draw":           (&plots.Figure{Width: 500}).Write(io.Discard, plots.SVG),
		"choose from overview, ":    second(jumping().Figure(plots.FrontierView)),
		"backtest without values":   second(new(plots.Backtest).Figure()),
		"bars without names":        second(new(plots.Bars).Figure()),
		"resampling without":        second(new(plots.Resampling).Figure("")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
