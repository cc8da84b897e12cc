package market

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
)

const (
	factsFile = "asset,mean,volatility|US Equity,0.075,0.17|Absolute Return,0.05,0.09|Low Vol Bonds,0.03,0.04"
	corrFile  = ",E,A,B|E,1,0.4,-0.1|A,0.4,1,0.3|B,-0.1,0.3,1"
)

// named puts the assets' names, which resemble headers, in place of the cells E, A and B.
func named(text string) string {
	text = "|" + text + "|"
	for short, name := range map[string]string{"E": "US Equity", "A": "Absolute Return", "B": "Low Vol Bonds"} {
		for _, before := range "|,; " {
			for _, after := range "|,;*" {
				text = strings.ReplaceAll(text, string(before)+short+string(after), string(before)+name+string(after))
			}
		}
	}
	return text[1:]
}

func readAssumptions(t *testing.T, mean, corr string, opts Options) (*Market, error) {
	files := Files{Mean: filetest.Save(t, "m.csv", named(mean))}
	if corr != "" {
		files.Corr = filetest.Save(t, "c.csv", named(corr))
	}
	return Read(files, opts)
}

func TestAssumptions(t *testing.T) {
	for name, c := range map[string][2]string{
		"one table":            {"Investment,Mean,Stdev,E,A,B|E,0.075,0.17,1,0.4,-0.1|A,0.05,0.09,0.4,1,0.3|B,0.03,0.04,-0.1,0.3,1"},
		"lower, in percent":    {"Asset class,Expected return (%),Volatility (%),E,A,B|E,7.5,17,1.00|A,5,9,0.40,1.00|B,3,4,-0.10,0.30,1.00"},
		"upper, unmarked":      {",Return,Risk,E,A,B|E,7.5,17,1,0.4,-0.1|A,5,9,,1,0.3|B,3,4,,,1"},
		"all with signs":       {",E(R),σ,E,A,B|E,7.5%,17%,100%,40%,(10%)|A,5%,9%,40%,100%,30%|B,3%,4%,(10%),30%,100%"},
		"signs at the top":     {",Return,Std. Dev.,E,A,B|E,7.5%,17.0%,100,40,-10|A,5.0,9.0,40,100,30|B,3.0,4.0,-10,30,100"},
		"columns reordered":    {",Mean,SD,B,E,A|E,0.075,0.17,-0.1,1,0.4|A,0.05,0.09,0.3,0.4,1|B,0.03,0.04,1,-0.1,0.3"},
		"numbered":             {"#,Asset,Return,Risk,1,2,3|1,E,7.5,17,1|2,A,5,9,0.4,1|3,B,3,4,-0.1,0.3,1"},
		"abbreviated":          {"Asset,Exp Ret,Vol,Eq,Abs Ret,Low Vol|E,7.5,17,1|A,5,9,0.4,1|B,3,4,-0.1,0.3,1"},
		"dashes":               {"Asset,Mean,SD,(1),(2),(3)|E,7.5,17,—|A,5,9,.40,—|B,3,4,-.10,.30,—"},
		"no diagonal":          {"Asset,Mean,SD,E,A|E,7.5,17|A,5,9,0.4|B,3,4,-0.1,0.3"},
		"a staircase":          {"Asset,Arithmetic return,Volatility,E|E,7.5,17,1.00,A|A,5,9,0.40,1.00,B|B,3,4,-0.10,0.30,1.00"},
		"one merged header":    {"Asset,Return,Volatility,Correlations,,|E,7.5,17,1,0.4,-0.1|A,5,9,0.4,1,0.3|B,3,4,-0.1,0.3,1"},
		"names last":           {"B,A,E,Risk,Return,Asset|-0.1,0.4,1,17,7.5,E|0.3,1,0.4,9,5,A|1,0.3,-0.1,4,3,B"},
		"a name in the corner": {"A,Mean,SD,E,A,B|E,0.075,0.17,1|A,0.05,0.09,0.4,1|B,0.03,0.04,-0.1,0.3,1"},
		"matrix first":         {",E,A,B,Mean,Volatility|E,1,0.4,-0.1,0.075,0.17|A,0.4,1,0.3,0.05,0.09|B,-0.1,0.3,1,0.03,0.04"},
		"published": {"Long-term assumptions, 2024|As of 2023-09-30||,,Expected return,,,Risk,Correlation|Class,Asset,Geometric,Arithmetic,Sharpe ratio,Std dev,E,A,B|,,%,%,,%|" +
			"Growth|Risky,E*,6.1,7.5,0.3,17,1|Risky,A,4.6,5,0.3,9,0.4,1||Income|Safe,B,2.9,3,0.2,4,-0.1,0.3,1||Source: simulated|* large companies"},
		"years in the header": {",Arithmetic return,Arithmetic return,Volatility,Correlation|Asset,2024,2023 (prior),2024,E,A,B|E,7.5,8,17,1|A,5,6,9,0.4,1|B,3,4,4,-0.1,0.3,1"},
		"stacked":             {factsFile + "||Correlation matrix|,B,A,E|B,1|A,0.3,1|E,-0.1,0.4,1"},
		"stacked closely":     {factsFile + "|" + corrFile},
		"stacked, numbered":   {factsFile + "||,1,2,3|1. E,1|2. A,0.4,1|3. B,-0.1,0.3,1"},
		"means below":         {"Correlations|" + corrFile + "||" + factsFile},
		"with a covariance":   {factsFile + "||Covariance|,E,A,B|E,0.0289|A,0.00612,0.0081|B,-0.00068,0.00108,0.0016||Correlation|" + corrFile},
		"only a covariance":   {",Return,Risk,E,A,B|E,7.5,17,289|A,5,9,61.2,81|B,3,4,-6.8,10.8,16"},
		"on the diagonal":     {",Return,Risk,E,A,B|E,0.075,0.17,0.17|A,0.05,0.09,0.4,0.09|B,0.03,0.04,-0.1,0.3,0.04"},
		"side by side":        {"Asset,Return,Risk,,,B,E,A|E,7.5,17,,B,1,-0.1,0.3|A,5,9,,E,-0.1,1,0.4|B,3,4,,A,0.3,0.4,1"},
		"assets across":       {"Assumptions||,E,A,B|Expected return,7.5%,5%,3%|Standard deviation,17%,9%,4%||Correlations|E,1,0.4,-0.1|A,0.4,1,0.3|B,-0.1,0.3,1"},
		"across, two headers": {",E,A,B|mean,0.075,0.05,0.03|std,0.17,0.09,0.04||" + corrFile},
		"German":              {"Anlageklasse;Rendite p.a.;Volatilität;E;A;B|E;7,5;17,0;1,00|A;5,0;9,0;0,40;1,00|B;3,0;4,0;-0,10;0,30;1,00"},
		"variances":           {",mean,variance,E,A,B|E,0.075,0.0289,1|A,0.05,0.0081,0.4,1|B,0.03,0.0016,-0.1,0.3,1"},
		"mixed units":         {",mean,vol (%),E,A,B|E,0.075,17,1|A,0.05,9,0.4,1|B,0.03,4,-0.1,0.3,1"},
		"fractions after all": {",Return (%),Risk (%),E,A,B|E,0.075,0.17,1|A,0.05,0.09,0.4,1|B,0.03,0.04,-0.1,0.3,1"},
		"a rate below":        {",Return,Risk,E,A,B|E,7.5,17,1|A,5,9,0.4,1|B,3,4,-0.1,0.3,1||Risk-free rate,2.0"},
		"basis points":        {",Return (bps),Risk (bps),E,A,B|E,750,1700,1|A,500,900,0.4,1|B,300,400,-0.1,0.3,1"},

		"two files":         {factsFile, corrFile},
		"one file twice":    {factsFile + "||" + corrFile, factsFile + "||" + corrFile},
		"strictly lower":    {factsFile, ",E,A|A,0.4|B,-0.1,0.3"},
		"strictly upper":    {factsFile, ",A,B|E,0.4,-0.1|A,,0.3"},
		"packed":            {factsFile, ",E,A,B|E,1,0.4,-0.1|A,1,0.3|B,1"},
		"zeros above":       {factsFile, ",E,A,B|E,1,0,0|A,0.4,1,0|B,-0.1,0.3,1"},
		"R's NA above":      {factsFile, ",E,A,B|E,1,NA,NA|A,0.4,1,NA|B,-0.1,0.3,1"},
		"bare":              {factsFile, "1 0.4 -0.1|0.4 0.9999999999999998 0.3|-0.1 0.3 1"},
		"names only above":  {factsFile, "E,A,B|1,0.4,-0.1|0.4,1,0.3|-0.1,0.3,1"},
		"pairs":             {factsFile, "a,b,rho|E,A,0.4|E,B,-0.1|B,A,0.3"},
		"a further asset":   {factsFile, ",E,Gold,A,B|E,1|Gold,0,1|A,0.4,0,1|B,-0.1,0,0.3,1"},
		"spelt otherwise":   {factsFile, ",U.S. Equity,absolute return,Low-Vol Bonds|U.S. Equity,1|absolute return,0.4,1|Low-Vol Bonds,-0.1,0.3,1"},
		"describe":          {",E,A,B|count,9,9,9|mean,0.075,0.05,0.03|std,0.17,0.09,0.04|min,-1,-1,-1", corrFile},
		"R":                 {`"","mu","sigma"|"US Equity",0.075,0.17|"Absolute Return",0.05,0.09|"Low Vol Bonds",0.03,0.04`, corrFile},
		"R, no corner":      {`"mu" "sigma"|"US Equity" 0.075 0.17|"Absolute Return" 0.05 0.09|"Low Vol Bonds" 0.03 0.04`, `"US Equity" "Absolute Return" "Low Vol Bonds"|"US Equity" 1 0.4 -0.1|"Absolute Return" 0.4 1 0.3|"Low Vol Bonds" -0.1 0.3 1`},
		"tickers and names": {"Ticker,Name,Return,Risk|X,E,7.5,17|Y,A,5,9|Z,B,3,4", corrFile},
	} {
		t.Run(name, func(t *testing.T) {
			m, err := readAssumptions(t, c[0], c[1], Options{})
			if err != nil {
				t.Fatal(err)
			}
			filetest.Same(t, "first asset", strings.TrimSuffix(m.Assets[0], "*"), "US Equity")
			filetest.Same(t, "means", m.Mean, []float64{.075, .05, .03})
			filetest.Same(t, "covariance", m.Risk.(*mat.SymDense).RawSymmetric().Data, []float64{.0289, .00612, -.00068, .00612, .0081, .00108, -.00068, .00108, .0016})
			if !slices.Contains([]string{"zeros above", "bare", "a further asset", "a rate below", "fractions after all"}, name) {
				filetest.Same(t, "warnings", m.Warnings, []string(nil))
			}
			tables, err := filetest.Save(t, "m.csv", named(c[0])).ReadSheets()
			if err != nil || !HoldsAssumptions(tables) {
				t.Error("it is not told from a history: ", err)
			}
		})
	}
}

func TestChoicesAmongAssumptions(t *testing.T) {
	const horizons = ",Return 5y,Return 10y,Volatility 5y,Volatility 10y,E,A,Cash|E,6,7,15,16,1|A,4,5,8,9,0.5,1|Cash,2,3,0,0,NaN,NaN,NaN"
	_, err := readAssumptions(t, horizons, "", Options{})
	filetest.Says(t, err, `"Return 5y", "Return 10y"`, "--column")
	m, err := readAssumptions(t, horizons, "", Options{Column: "10y", Choice: keyed.Choice{Exclude: []string{"Absolute Return"}}})
	if err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "means", m.Mean, []float64{.07, .03})
	filetest.Same(t, "covariance", m.Risk.(*mat.SymDense).RawSymmetric().Data, []float64{.0256, 0, 0, 0})

	if m, err = readAssumptions(t, strings.Replace(factsFile, "mean", "Compound return", 1), corrFile, Options{}); err != nil {
		t.Fatal(err)
	}
	filetest.Says(t, m.Warnings, "compound returns")
}

func TestAssumptionRefusals(t *testing.T) {
	for want, c := range map[string][2]string{
		"no correlations of all its assets":        {factsFile},
		"asset,mean,volatility":                    {"asset,mean|E,0.1|A,0.2", corrFile},
		`the mean of Absolute Return is "0.0x"`:    {strings.Replace(factsFile, "0.05", "0.0x", 1), corrFile},
		"the volatility of Low Vol Bonds is empty": {strings.TrimSuffix(factsFile, "0.04"), corrFile},
		"a column that names the assets":           {"mean,vol,E,A|0.07,0.17,1,0.4|0.05,0.09,0.4,1"},
		"cannot be negative":                       {strings.Replace(factsFile, "0.09", "-0.09", 1), corrFile},
		"US Equity is repeated from line 2":        {factsFile + "|E,0.1,0.2", corrFile},
		"is 4; it must lie between -1 and 1":       {factsFile, ",E,A,B|E,1|A,4,1|B,0,0,1"},
		"the correlation is not symmetric":         {factsFile, strings.Replace(corrFile, "A,0.4", "A,0.6", 1)},
		"with itself is 0.5, and not 1":            {factsFile, ",E,A,B|E,1|A,0,0.5|B,0,0,1"},
		"Low Vol Bonds is empty":                   {factsFile, ",E,A,B|E,1|A,0.4,1|B,0.1,,1"},
		"Low Vol Bonds":                            {factsFile, ",E,A|E,1|A,0.4,1"},
		"did you mean Absolute Return?":            {factsFile, ",E,Absolut Return,B|E,1|Absolut Return,0.4,1|B,0,0,1"},
		`the mean of Absolute Return is "n/a"`:     {"asset,mean,vol|E,7,17|A,n/a,n/a|B,3,4", corrFile},
		`the mean of Low Vol Bonds is "tbd"`:       {"asset,mean,vol|E,7,17|A,5,9|B,tbd,tbd", corrFile},
		"the mean of US Equity is empty":           {"asset,mean,vol,E,A,B|E,,,1|A,5,9,0.4,1|B,3,4,0,0,1"},
	} {
		_, err := readAssumptions(t, c[0], c[1], Options{})
		filetest.Says(t, err, want)
	}
	for _, corr := range []string{corrFile, ",E,A,B|E,100|A,40,100|B,-10,30,100", ",E,A,B|E,1|A,0,1|B,0,0,1"} {
		_, err := readMarket(t, factsFile, named(corr), keyed.Choice{})
		filetest.Says(t, err, "pass it as --corr")
	}
}

func TestHistoriesAreNoAssumptions(t *testing.T) {
	for _, text := range []string{
		"Date,Return,Volatility|2024-01-02,0.01,0.2|2024-01-03,0.02,0.2",
		"TICKER,date,RET,VOL|A,20240102,0.01,500|B,20240102,0.02,700|C,20240102,0.02,700",
		"ticker,date,return,vol|A,45293,0.01,500|A,45294,0.02,700|B,45293,0.02,700",
		"Absolute Return,Low Vol|0.01,0.02|-0.01,0.03",
		"Month,Absolute Return,Low Vol|Jan-24,0.01,0.02|Feb-24,-0.01,0.03",
		"Fund,2024-01-31,2024-02-29,2024-03-31|Absolute Return,0.01,0.02,0.01|Low Vol,0.01,0.03,-0.01|Bonds,0.1,0.2,0.3",
	} {
		whole, err := filetest.Save(t, "p.csv", text).Read(table.MarketRole)
		if err != nil || HoldsAssumptions([]*table.Table{whole}) {
			t.Errorf("%s: taken for assumptions, or %v", text, err)
		}
	}
}

func TestUnitsOfMeansAndCovariance(t *testing.T) {
	const squared, fractions = ",A,B|A,400,10|B,10,25", ",A,B|A,0.04,0.001|B,0.001,0.0025"
	for name, c := range map[string]struct {
		mean, cov      string
		first, risk    float64
		staysInPercent bool
	}{
		"both in percent":     {"asset,mean (%)|A,8|B,3", squared, 8, 400, true},
		"both, unmarked":      {"asset,mean|A,8|B,3", squared, 8, 400, true},
		"signs and squares":   {"asset,mean|A,8%|B,3%", squared, .08, .04, false},
		"only the means":      {"asset,mean (%)|A,8|B,3", fractions, .08, .04, false},
		"basis points":        {"asset,mean (bp)|A,800|B,300", fractions, .08, .04, false},
		"fractions after all": {"asset,mean (%)|A,0.08|B,0.03", fractions, .08, .04, false},
	} {
		m, err := readMarket(t, c.mean, c.cov, keyed.Choice{})
		if err != nil {
			t.Fatal(err)
		}
		filetest.Same(t, name, []any{m.Mean[0], m.Risk.At(0, 0), m.Percent, m.Warnings}, []any{c.first, c.risk, c.staysInPercent, []string(nil)})
	}
	m, err := readMarket(t, "asset,mean,volatility|A,0.08,0.69|B,0.03,0.17", fractions, keyed.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	filetest.Says(t, m.Warnings, "0.294 times those in", "another period")
}
