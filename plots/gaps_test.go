package plots_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/plots"
)

func TestPageStepsOverAGap(t *testing.T) {
	p := &plots.Path{Variables: []string{"x"}, Segments: []plots.Segment{
		{From: 0, To: 1, X: []float64{0}, DX: []float64{2}},
		{From: 3, To: 4, X: []float64{7}, DX: []float64{-1}},
	}}
	if _, err := p.Figure(plots.OverviewView); err == nil {
		t.Error("segments that do not meet are drawn without a gap")
	}
	p.Gaps = []parametric.Gap{{From: 1, To: 3, Reason: parametric.Unbounded}}
	b := open(t, p, nil)
	b.aim("t", "3.5")
	b.wantValues(p.Variables, []float64{6.5}, 0)
	b.wantText("#place", "On segment 2")
	b.aim("t", "1.5")
	b.wantValues(p.Variables, []float64{2}, 0)
	b.wantText("#message", "Unbounded up to 3")
	b.do(chromedp.Evaluate[chromedp.Void](`document.getElementById("slider").focus()`), chromedp.KeyEvent(kb.ArrowRight))
	b.wantMeasure("t", 3, 0)
	b.wantValues(p.Variables, []float64{7}, 0)
}
