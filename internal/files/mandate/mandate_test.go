package mandate

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

const (
	assetsFile = "Asset,Min,Max (%),holding,Buy cost,price,Sector,beta|C,-inf,,0.5,10bp,$12.50,tech.,-0.5|A,5%,60,0.25,,,Tech,1.2|X,,,0.25,,,Gold,|Total,,,1,,,,"
	limitsFile = "attribute,group,min,max|sector,Tech,,30%|Sector,Gold,,0.1|beta,,0.5,|asset,B,0.1,0.2|value,,,0"
)

var universe = keyed.Universe{Assets: []string{"A", "B", "C"}, Omitted: []string{"X"}, Factors: []string{"value"}, Loadings: mat.NewDense(3, 1, []float64{1, 2, 3})}

func readMandate(t *testing.T, assets, limits string) (*Mandate, error) {
	return Read(Request{Assets: filetest.Save(t, "a.csv", assets), Limits: filetest.Save(t, "l.csv", limits), MinWeight: -.1, MaxWeight: .9}, universe)
}

func TestMandate(t *testing.T) {
	m, err := readMandate(t, assetsFile, limitsFile)
	if err != nil {
		t.Fatal(err)
	}
	inf := math.Inf(1)
	filetest.Same(t, "rules", m.Rules, portfolio.Rules{
		Lower: []float64{.05, -.1, -inf}, Upper: []float64{.6, .9, .9}, Holding: []float64{.25, 0, .5}, BuyCost: []float64{0, 0, .001},
		Limits: []portfolio.Limit{
			{Attribute: "Sector", Group: "Tech", Coefficients: []float64{1, 0, 1}, Min: -inf, Max: .3},
			{Attribute: "Sector", Group: "Gold", Coefficients: []float64{0, 0, 0}, Min: -inf, Max: .1},
			{Attribute: "beta", Coefficients: []float64{1.2, 0, -.5}, Min: .5, Max: inf},
			{Attribute: "asset", Group: "B", Coefficients: []float64{0, 1, 0}, Min: .1, Max: .2},
			{Attribute: "value", Coefficients: []float64{1, 2, 3}, Min: -inf, Max: 0},
		}})
	filetest.Same(t, "own caps", m.OwnMax, []bool{true, false, false})
	filetest.Same(t, "prices", m.Prices, []float64{math.NaN(), math.NaN(), 12.5})
	filetest.Says(t, m.Notes, "no row: B")
	filetest.Says(t, m.Warnings, "not counted: X", "beta is taken as 0")

	if m, err = readMandate(t, "asset,maxx,holding|A,0.1,60|B,0.1,40", "attribute,group,min,max"); err != nil {
		t.Fatal(err)
	}
	filetest.Says(t, m.Warnings, "did you mean max?", "sums to 100", "limits nothing")

	if m, err = readMandate(t, "asset,Upper limit,min_pct,Sell cost (bp),Trading cost|A,0.5,5,10,0.01", "attribute,group,max_pct|asset,A,30"); err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "units", []float64{m.Rules.Upper[0], m.Rules.Lower[0], m.Rules.SellCost[0], m.Rules.Limits[0].Max}, []float64{.5, .05, .001, .3})
	filetest.Says(t, m.Warnings, "Trading cost", "did you mean buy_cost and sell_cost?")

	if m, err = Read(Request{Assets: filetest.Save(t, "a.csv", "asset,mean|A,0.1|B,0.05|C,0.07")}, universe); err != nil {
		t.Fatal(err)
	}
	filetest.Says(t, m.Notes, "a.csv sets no rule")
}

func TestMandateRefusals(t *testing.T) {
	for want, edit := range map[string][2]string{
		`a.csv:3: column 1: there is no asset "AA"; did you mean A?`: {"|A,", "|AA,"},
		"a.csv:3: column 1: C is repeated from line 2":               {"|A,", "|C,"},
		`a.csv:3: column 3: the max of A is "#REF!"`:                 {",60,", ",#REF!,"},
		"the buy_cost of C is -1; it cannot be negative":             {"10bp", "-1"},
		"a.csv:1: column 8: the header sector is also that":          {",beta|C", ",sector|C"},
		`l.csv:2: no asset has the Sector "Tehc"; did you mean`:      {"sector,Tech,", "sector,Tehc,"},
		`l.csv:4: there is no attribute "betta"; did you mean beta?`: {"|beta,", "|betta,"},
		`a.csv:3: column 8: the beta of A is "high"`:                 {"1.2", "high"},
		`there is no column "mxa"; did you mean max?`:                {"min,max|", "min,mxa|"},
		"l.csv:3: Sector Tech is repeated from line 2":               {"Sector,Gold", "Sector,Tech"},
	} {
		_, err := readMandate(t, strings.Replace(assetsFile, edit[0], edit[1], 1), strings.Replace(limitsFile, edit[0], edit[1], 1))
		filetest.Says(t, err, want)
	}
}

func TestViews(t *testing.T) {
	u := keyed.Universe{Assets: []string{"BRK-B", "BRK", "3 M", "Café"}}
	views, _, err := ReadViews(filetest.Save(t, "v.csv", "view,return,confidence,deviation|BRK-B,8%,|BRK-B - BRK,0.02,75%|0.5*3 M + 0.5 cafe\u0301 -BRK,-0.01,,0.03"), u, false)
	if err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "views", views, []View{
		{Text: "BRK-B", Weights: []float64{1, 0, 0, 0}, Return: .08},
		{Text: "BRK-B - BRK", Weights: []float64{1, -1, 0, 0}, Return: .02, Confidence: .75},
		{Text: "0.5*3 M + 0.5 cafe\u0301 -BRK", Weights: []float64{0, -1, .5, .5}, Return: -.01, Deviation: .03},
	})
	for want, line := range map[string]string{"did you mean BRK?": "BRX,0.1,", "at most 1": "BRK,0.1,75", "weighs no asset": "BRK - BRK,0.1,"} {
		_, _, err := ReadViews(filetest.Save(t, "v.csv", "view,return,confidence|"+line), u, false)
		filetest.Says(t, err, "v.csv:2", want)
	}
}

func TestViewUnits(t *testing.T) {
	warnings := func(scale, expected, deviation float64) []string {
		view := View{Text: "A", Weights: []float64{1, 0}, Return: expected, Deviation: deviation}
		return ViewWarnings([]View{view}, []float64{.1 * scale, .08 * scale}, []float64{.2 * scale, .15 * scale})
	}
	filetest.Says(t, warnings(1, 8, 0), "return of 8,", "(about 0.1)", "written 8%")
	filetest.Says(t, warnings(1, -1, 0), "return of -1,")
	filetest.Says(t, warnings(100, .08, 0), "it would be 8")
	filetest.Says(t, warnings(1, .08, 2), "deviation of 2")
	filetest.Same(t, "a bold view", warnings(1, .35, .1), []string(nil))
	filetest.Same(t, "all in percent", warnings(100, 8, 2), []string(nil))
}

func FuzzRules(f *testing.F) {
	for _, seed := range []string{assetsFile, limitsFile, "view,return|A - B,0.1", "Symbol,Qty,Price,Value|A,7,1,7|Cash,,,3|Total,,,10", "asset,max|*,0.5"} {
		f.Add(strings.ReplaceAll(seed, "|", "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		piped := func() table.File { return table.File{Reader: strings.NewReader(text)} }
		if m, err := Read(Request{Assets: piped()}, universe); err == nil && len(m.Rules.Upper) != len(universe.Assets) {
			t.Errorf("%d caps for %d assets", len(m.Rules.Upper), len(universe.Assets))
		}
		_, _ = Read(Request{Limits: piped()}, universe)
		_, _, _ = ReadViews(piped(), universe, false)
	})
}
