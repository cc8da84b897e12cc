package market

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

const (
	means      = "asset,mean|A,0.1|B,0.05|C,0.07"
	covariance = ",A,B,C|A,0.04,0.01,-0.02|B,0.01,0.09,0.03|C,-0.02,0.03,0.16"
)

func readMarket(t *testing.T, mean, cov string, choice keyed.Choice) (*Market, error) {
	return Read(Files{Mean: filetest.Save(t, "m.csv", mean), Cov: filetest.Save(t, "c.csv", cov)}, Options{Choice: choice})
}

func TestMarketForms(t *testing.T) {
	for name, c := range map[string][2]string{
		"clean":              {means, covariance},
		"another order":      {means, "x,C,A,B|B,0.03,0.01,0.09|C,0.16,-0.02,0.03|A,-0.02,0.04,0.01"},
		"lower triangle":     {means, ",A,B,C|A,0.04|B,0.01,0.09|C,-0.02,0.03,0.16"},
		"upper triangle":     {means, ",A,B,C|A,0.04,0.01,-0.02|B,,0.09,0.03|C,,,0.16"},
		"packed triangle":    {means, ",A,B,C|A,0.04,0.01,-0.02|B,0.09,0.03|C,0.16"},
		"names above":        {means, "A,B,C|0.04,0.01,-0.02|0.01,0.09,0.03|-0.02,0.03,0.16"},
		"names beside":       {means, "A,0.04,0.01,-0.02|B,0.01,0.09,0.03|C,-0.02,0.03,0.16"},
		"no names":           {means, "0.04 0.01 -0.02|0.01 0.09 0.03|-0.02 0.03 0.16"},
		"R":                  {`"","x"|"A",0.1|"B",0.05|"C",0.07`, `"A" "B" "C"|"A" 0.04 0.01 -0.02|"B" 0.01 0.09 0.03|"C" -0.02 0.03 0.16`},
		"spreadsheet":        {"Means, yearly||Asset;Mean|A;10%|B;5%|C;7,0%||Source: simulated", "Risk;;;|;a;b;c|a;0,04;0,01;(0,02)|b;0,01;0,09;0,03|c;-0,02;0,03;0,16"},
		"a pandas series":    {",0|A,0.1|B,0.05|C,0.07", covariance},
		"no header":          {"A,0.1|B,0.05|C,0.07", covariance},
		"means in a row":     {"A,B,C|0.1,0.05,0.07", covariance},
		"further columns":    {"#,Ticker,Name,Volatility,Expected return|1,A,a,0.2,0.1|2,B,b,0.3,0.05|3,C,c,0.4,0.07", covariance},
		"names last":         {"Risk,Return,Class|0.2,0.1,A|0.3,0.05,B|0.4,0.07,C", covariance},
		"a row of units":     {"Class,Expected return (%),Risk (%)|,%,%|A,10,20|B,5,30|C,7,40", covariance},
		"a further asset":    {means, ",A,B,D,C|A,0.04,0.01,0,-0.02|B,0.01,0.09,0,0.03|D,0,0,1,0|C,-0.02,0.03,0,0.16"},
		"a bare triangle":    {means, "0.04|0.01,0.09|-0.02,0.03,0.16"},
		"a named triangle":   {means, "A,0.04|B,0.01,0.09|C,-0.02,0.03,0.16"},
		"numbered by pandas": {means, ",0,1,2|0,0.04,0.01,-0.02|1,0.01,0.09,0.03|2,-0.02,0.03,0.16"},
		"numbered by R":      {means, ",V1,V2,V3|1,0.04,0.01,-0.02|2,0.01,0.09,0.03|3,-0.02,0.03,0.16"},
		"beside the means":   {means, ",mean,A,B,C|A,0.1,0.04,0.01,-0.02|B,0.05,0.01,0.09,0.03|C,0.07,-0.02,0.03,0.16"},
		"headed in percent":  {"asset,Annual volatility (%),Annual return (%)|A,20,10|B,30,5|C,40,7", covariance},
		"zeros above":        {means, ",A,B,C|A,0.04,0,0|B,0.01,0.09,0|C,-0.02,0.03,0.16"},
		"zeros below":        {means, ",C,A,B|C,0.16,-0.02,0.03|A,0.0,0.04,0.01|B,0.0,0.0,0.09"},
		"pairs":              {means, "asset,asset,value|A,A,0.04|A,B,0.01|A,C,-0.02|B,B,0.09|C,B,0.03|C,C,0.16|D,A,1"},
		"bare pairs":         {means, "A,A,0.04|A,B,0.01|B,A,0.01|A,C,-0.02|B,B,0.09|C,B,0.03|C,C,0.16"},
		"pairs from pandas":  {means, ",,0|A,A,0.04|A,B,0.01|A,C,-0.02|B,B,0.09|C,B,0.03|C,C,0.16"},
		"pairs from R":       {means, ",Var1,Var2,value|1,A,A,0.04|2,A,B,0.01|3,A,C,-0.02|4,B,B,0.09|5,C,B,0.03|6,C,C,0.16"},
		"noise in a digit":   {means, strings.Replace(covariance, "B,0.01,", "B,0.010000000000000002,", 1)},
	} {
		t.Run(name, func(t *testing.T) {
			m, err := readMarket(t, c[0], c[1], keyed.Choice{})
			if err != nil {
				t.Fatal(err)
			}
			filetest.Same(t, "assets", m.Assets, []string{"A", "B", "C"})
			filetest.Same(t, "means", m.Mean, []float64{.1, .05, .07})
			data := m.Risk.(*mat.SymDense).RawSymmetric().Data
			filetest.Same(t, "covariance", data, []float64{.04, .01, -.02, .01, .09, .03, -.02, .03, .16})
			if data[1] != data[3] {
				t.Errorf("%v and %v are not exactly equal", data[1], data[3])
			}
		})
	}
}

func TestPaddedTriangleIsSaid(t *testing.T) {
	m, err := readMarket(t, means, ",A,B,C|A,0.04,0,0|B,0.01,0.09,0|C,0,0.03,0.16", keyed.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	filetest.Says(t, m.Warnings, "read as one triangle")
}

func TestMarketSelection(t *testing.T) {
	m, err := readMarket(t, means, covariance, keyed.Choice{Only: []string{"C", "A"}})
	if err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "means", m.Mean, []float64{.1, .07})
	filetest.Same(t, "covariance", m.Risk.(*mat.SymDense).RawSymmetric().Data, []float64{.04, -.02, -.02, .16})
	filetest.Same(t, "remarks", m.Remarks, remark.Remarks{})
}

func TestMarketRefusals(t *testing.T) {
	edit := func(old, new string) [2]string { return [2]string{means, strings.Replace(covariance, old, new, 1)} }
	for want, c := range map[string][2]string{
		"c.csv:3: column 2: the covariance is not symmetric: B with A is 0.02": edit("B,0.01", "B,0.02"),
		`c.csv:3: column 3: the covariance of B and B is "x"`:                  edit("0.09", "x"),
		"c.csv:3: column 3: the variance of B is -0.09":                        edit("0.09", "-0.09"),
		"c.csv:4: column 1: B is repeated from line 3":                         edit("|C,", "|B,"),
		"none for A with C":                      {means, "a,b,cov|A,A,0.04|A,B,0.01|B,B,0.09|C,B,0.03|C,C,0.16"},
		"0.02 here and 0.01 on line 3":           {means, "a,b,cov|A,A,0.04|A,B,0.01|A,B,0.02"},
		"B with A is 0.02, but A with B is 0.01": {means, "a,b,cov|A,A,0.04|A,B,0.01|B,A,0.02|A,C,0|B,B,0.09|C,B,0.03|C,C,0.16"},
		"B with A is 0, but":                     edit("B,0.01", "B,0"),
		"not square":                             edit(",C|", ",D|"),
		"c.csv has no row for D":                 {means + "|D,0.1", covariance},
		"did you mean BOLT?":                     {"asset,mean|BOLT,0.1", ",BOLD|BOLD,1"},
		"m.csv:5: column 1: A is rep":            {means + "|A,0.1", covariance},
		"m.csv:4: column 2: the mean":            {"asset,mean|A,0.1|B,0.05|C", covariance},
		`m.csv:3: column 3: "05" has`:            {"asset,mean|A,0.1|B,0,05|C,0.07", covariance},
		"is not a name and its mean":             {"asset,E[X],Std of returns|A,0.1,0.2|B,0.05,0.3|C,0.07,0.4", covariance},
		"give both a percent sign":               {"asset,mean|A,10%|B,5|C,7%", covariance},
		"-99.99, which marks a missing":          {"asset,mean|A,0.1|B,-99.99|C,0.07", covariance},
		"variance is not the mean":               {"asset,variance|A,0.1|B,0.05|C,0.07", covariance},
		"c.csv:1: the header":                    {means, "kind,row,column,value|cost,,A,1"},
		"needs the columns asset,mean":           {"Date,A|2024-01-02,1|2024-01-03,2", covariance},
	} {
		_, err := readMarket(t, c[0], c[1], keyed.Choice{})
		filetest.Says(t, err, want)
	}
}

func TestRoundingAndScales(t *testing.T) {
	for cov, want := range map[string]portfolio.MarketOptions{
		",A,B|A,0.04,0.1|B,0.1,0.09":                    {},
		",A,B|A,0.040123,0.000012|B,0.000012,0.091234":  {Rounding: 5e-7},
		",A,B|A,4.012e-2,1.234e-5|B,1.235e-5,9.123e-02": {Rounding: 5e-9, RelativeRounding: 5e-4},
	} {
		m, err := readMarket(t, "asset,mean|A,0.1|B,0.05", cov, keyed.Choice{})
		if err != nil {
			t.Fatal(err)
		}
		filetest.Same(t, cov, m.Rounding, want)
	}
	for want, cov := range map[string]string{"times its volatility": ",A,B|A,1e-4,0|B,0,2e-4", "only": ",A,B|A,400,0|B,0,900", "correlations": ",A,B|A,1,0|B,0,1"} {
		m, err := readMarket(t, "asset,mean|A,0.1|B,0.05", cov, keyed.Choice{})
		if err != nil {
			t.Fatal(err)
		}
		filetest.Says(t, m.Warnings, want)
	}
}

// randomCovariance returns names, a symmetric matrix and its text with the rows in another order.
func randomCovariance(n int) (names []string, data []float64, text []byte) {
	rng := rand.New(rand.NewPCG(1, 2))
	data = make([]float64, n*n)
	for i := range n {
		names = append(names, fmt.Sprint("S", i))
		for j := range i {
			data[i*n+j] = 10 * rng.NormFloat64()
			data[j*n+i] = data[i*n+j]
		}
		data[i*n+i] = 100 * rng.Float64()
	}
	text = []byte("asset," + strings.Join(names, ","))
	for _, i := range rng.Perm(n) {
		text = append(text, "\n"+names[i]...)
		for _, v := range data[i*n:][:n] {
			text = strconv.AppendFloat(append(text, ','), v, 'g', -1, 64)
		}
	}
	return names, data, text
}

func TestStreamAndTableReadBackExactly(t *testing.T) {
	const n = 200
	names, want, text := randomCovariance(n)
	german := strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace(string(text))
	for _, content := range []string{string(text), german} {
		source, err := table.File{Reader: strings.NewReader(content)}.Open()
		if err != nil {
			t.Fatal(err)
		}
		fast := square{names: keyed.NewIndex(names, n), n: n, remarks: &remark.Remarks{}}
		general := fast
		whole, err := source.Table()
		if err != nil {
			t.Fatal(err)
		}
		if streamed, err := fast.stream(source), general.readTable(whole); !streamed || err != nil {
			t.Fatalf("streamed: %v; general path: %v", streamed, err)
		}
		if !slices.Equal(fast.data, want) || !slices.Equal(general.data, want) || fast.rounding != general.rounding {
			t.Error("the paths disagree, or a number did not read back exactly")
		}
	}
}

func TestFactorModel(t *testing.T) {
	for name, c := range map[string][2]string{
		"clean":      {"asset,F,G|C,0,2|A,1,0.5|B,0.8,-1", "asset,variance|B,0.04|A,0.01|C,0"},
		"untidy":     {"Loadings||name,ticker,F,G|c,C,0,2|a,A,1,0.5|z,Z,1,1|b,B,0.8,-1", "asset,volatility|B,20%|A,10%|C,0"},
		"squared":    {"asset,F,G|C,0,2|A,1,0.5|B,0.8,-1", "asset,sigma^2|B,0.04|A,0.01|C,0"},
		"worded":     {"asset,F,G|C,0,2|A,1,0.5|B,0.8,-1", "asset,idio_vol|B,0.2|A,0.1|C,0"},
		"transposed": {"factor,A,B,C|F,1,0.8,0|G,0.5,-1,2", "A,0.01|B,0.04|C,0"},
	} {
		m, err := Read(Files{Mean: filetest.Save(t, "m.csv", means), Loadings: filetest.Save(t, "l.csv", c[0]),
			FactorCov: filetest.Save(t, "f.csv", ",G,F|G,0.01,0|F,0,0.04"), Specific: filetest.Save(t, "s.csv", c[1])}, Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		filetest.Same(t, name, mat.DenseCopyOf(m.Risk).RawMatrix().Data, []float64{.0525, .027, .01, .027, .0756, -.02, .01, -.02, .04})
	}
	_, err := Read(Files{Mean: table.File{Name: "m"}, Loadings: table.File{Name: "l"}, Specific: table.File{Name: "s"}}, Options{})
	filetest.Says(t, err, "lacks --factor-cov")
}

func BenchmarkCovariance2000(b *testing.B) {
	names, _, text := randomCovariance(2000)
	path := filetest.Save(b, "c.csv", string(text))
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if _, err := readCovariance(path, keyed.NewIndex(names, len(names)), "m", &remark.Remarks{}); err != nil {
			b.Fatal(err)
		}
	}
}

// FuzzRisk gives one text to each reader of named rows.
func FuzzRisk(f *testing.F) {
	for _, seed := range []string{means, covariance, ",A,B,C|A,1|B,0,1|C,0,0,1", "A,B,C|1,2,3", ",mean,vol,A,B|A,7,17,1|B,3,4,0.1,1", ",A,B|mean,1,2|sd,3,4||A,1|B,0,1"} {
		f.Add(strings.ReplaceAll(seed, "|", "\n"))
	}
	u := keyed.Universe{Assets: []string{"A", "B", "C"}}
	f.Fuzz(func(t *testing.T, text string) {
		piped := func() table.File { return table.File{Reader: strings.NewReader(text)} }
		if cov, err := readCovariance(piped(), u.Index(), "m", &remark.Remarks{}); err == nil {
			if full := mat.NewDense(3, 3, cov.data); !mat.Equal(full, full.T()) {
				t.Errorf("not symmetric: %v", full)
			}
		}
		m := &Market{}
		if _, _, err := m.readMeans(piped(), Options{}); err == nil && len(m.Mean) != len(m.Assets) {
			t.Errorf("%d means for %d assets", len(m.Mean), len(m.Assets))
		}
		if source, err := piped().Open(); err == nil {
			_ = m.readLoadings(source, u.Index(), "m")
		}
		_, _ = Read(Files{Mean: piped()}, Options{})
	})
}

func TestRiskFreeUnits(t *testing.T) {
	filetest.Says(t, RiskFreeWarning(4, []float64{.08, .12}), "0.04")
	filetest.Says(t, RiskFreeWarning(.04, []float64{.0003, .0005}), "same period")
	filetest.Same(t, "a sound rate", RiskFreeWarning(.04, []float64{.03, .12}), "")
}
