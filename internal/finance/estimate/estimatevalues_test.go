package estimate_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/financetest"
)

// monthlyReturns are simulated. The expected values in this file come from scikit-learn (LedoitWolf, OAS, PCA),
// pandas (ewm, corr) and the papers' formulas written out term by term in NumPy.
var monthlyReturns = []float64{
	-0.015, -0.055, 0.003, -0.041,
	-0.037, -0.03, 0.025, -0.067,
	0.007, 0.032, -0.028, -0.008,
	0.013, 0.036, -0.034, 0.033,
	0.044, 0.068, -0.044, 0.041,
	0.002, -0.015, 0.002, -0.036,
	0.005, 0.014, -0.029, 0.007,
	-0.025, -0.018, 0.017, -0.116,
	0.03, 0.05, 0.004, -0.014,
	0.066, 0.069, -0.039, 0.038,
	0.033, 0.051, 0.043, 0.058,
	-0.019, -0.016, 0.013, -0.038,
	-0.005, -0.04, 0.023, -0.024,
	0.064, 0.089, -0.035, 0.091,
	0.017, 0.004, 0.014, -0.042,
	-0.054, -0.105, 0.054, -0.072,
}

func monthly(periods int, returns []float64) *estimate.History {
	return &estimate.History{Assets: []string{"A", "B", "C", "D"}, Returns: mat.NewDense(periods, 4, slices.Clone(returns)), PeriodsPerYear: 12}
}

func sixteenMonths() *estimate.History { return monthly(16, monthlyReturns) }

func TestRiskEstimatorsMatchIndependentValues(t *testing.T) {
	ragged := financetest.WithGap(financetest.WithGap(sixteenMonths(), 1, 0, 5), 3, 13, 16)
	contradictory := financetest.WithGap(financetest.WithGap(financetest.WithGap(sixteenMonths(), 1, 0, 7), 3, 10, 16), 0, 3, 9)
	for _, c := range []struct {
		name    string
		history *estimate.History
		opts    estimate.Options
		lower   []float64
	}{
		{"sample", sixteenMonths(), estimate.Options{}, []float64{
			0.0139534,
			0.019783, 0.032937400000000006,
			-0.0082707, -0.013465500000000004, 0.011245950000000001,
			0.0187778, 0.027393, -0.0117029, 0.03504140000000001,
		}},
		{"ledoit-wolf", sixteenMonths(), estimate.Options{Risk: estimate.LedoitWolfRisk}, []float64{
			0.01435881311354076,
			0.015841025338420175, 0.029560047760690773,
			-0.00662267443089884, -0.010782354885229587, 0.012190851527709202,
			0.015036122205923591, 0.02193465132160663, -0.009370971815851867, 0.031244803223059274,
		}},
		{"oas", sixteenMonths(), estimate.Options{Risk: estimate.OASRisk}, []float64{
			0.014919528874609825,
			0.014653521150495598, 0.02898122050484834,
			-0.006126213283091743, -0.009974068091391522, 0.012914086027776217,
			0.013908956652670283, 0.02029034549236849, -0.008668487725427637, 0.030539680217765625,
		}},
		{"constant correlation", sixteenMonths(), estimate.Options{Risk: estimate.ConstantCorrelationRisk}, []float64{
			0.0130813125,
			0.01677211150180375, 0.030878812500000005,
			-0.006784010721477806, -0.01105720894383304, 0.010543078125,
			0.015938602053495978, 0.023269386735863568, -0.00957670902609765, 0.03285131250000001,
		}},
		{"ewma", sixteenMonths(), estimate.Options{Risk: estimate.EWMARisk, HalfLife: 5}, []float64{
			0.018680494595649022,
			0.028292740472062337, 0.04707240644728827,
			-0.011854548756239508, -0.01945169923980941, 0.013154389936429822,
			0.02389934636697134, 0.036774747981788924, -0.014942580296705883, 0.041577753525192135,
		}},
		{"pca", sixteenMonths(), estimate.Options{Risk: estimate.PCARisk, Factors: 2}, []float64{
			0.0139534,
			0.01977839004356686, 0.032937400000000006,
			-0.009089518138867455, -0.01530596707077488, 0.01124595,
			0.019229210638411577, 0.02791134199812923, -0.010705376940196182, 0.0350414,
		}},
		{"pca of fewer periods than assets", monthly(3, monthlyReturns[:12]), estimate.Options{Risk: estimate.PCARisk, Factors: 1}, []float64{
			0.005807999999999999,
			0.009997188775726125, 0.024075999999999997,
			-0.006048952008182102, -0.01258092065132553, 0.008508000000000002,
			0.006646835160728915, 0.013824428698799093, -0.008364682073685986, 0.010492000000000001,
		}},
		{"common periods", ragged, estimate.Options{}, []float64{
			0.011038071428571428,
			0.013196357142857143, 0.01943121428571429,
			-0.003999, -0.004408714285714287, 0.008697428571428573,
			0.015542357142857142, 0.0182715, -0.0030955714285714267, 0.03406607142857143,
		}},
		{"ragged", ragged, estimate.Options{Ragged: true}, []float64{
			0.013953399999999998,
			0.021495936739382996, 0.036958472727272734,
			-0.0082707, -0.013850113358146494, 0.011245950000000001,
			0.016522223321295007, 0.023122657214038354, -0.008020452370787074, 0.02868369230769231,
		}},
		{"ragged and repaired", contradictory, estimate.Options{Ragged: true}, []float64{
			0.019266799999999997,
			0.028593650960962325, 0.04533,
			-0.010211695843773056, -0.016766150414364318, 0.011245950000000001,
			0.02306555400293006, 0.03582072554348622, -0.0161709012080806, 0.03038413333333334,
		}},
		{"ragged pca", ragged, estimate.Options{Ragged: true, Risk: estimate.PCARisk, Factors: 2}, []float64{
			0.013953400000000012,
			0.01728731724973797, 0.026012927666557592,
			-0.008564237128754891, -0.012030640758872602, 0.011245950000000003,
			0.011924955997728822, 0.011311114467325611, -0.006718087882518139, 0.02300392965225944,
		}},
	} {
		m, _, err := estimate.Market(c.history, &c.opts)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		var lower []float64
		for i := range 4 {
			lower = append(lower, mat.Row(nil, i, m.Risk())[:i+1]...)
		}
		if !floats.EqualApprox(lower, c.lower, 1e-14) {
			t.Errorf("%s:\n got %v\nwant %v", c.name, lower, c.lower)
		}
	}
}

func TestMeanEstimatorsMatchIndependentValues(t *testing.T) {
	ragged := financetest.WithGap(financetest.WithGap(sixteenMonths(), 1, 0, 5), 3, 13, 16)
	sizes := []float64{4, 3, 2, 1}
	index := []float64{-0.04, -0.056, 0.003, 0.01, 0.023, -0.013, -0.008, -0.069, 0.007, 0.037, 0.048, -0.012, -0.02, 0.058, -0.032, -0.059}
	views := []estimate.View{{Weights: []float64{1, 0, 0, 0}, Return: 0.05}, {Weights: []float64{0, 1, 0, -1}, Return: 0.03, Confidence: 0.8}}
	for _, c := range []struct {
		name    string
		history *estimate.History
		opts    estimate.Options
		want    []float64
	}{
		{"historical", sixteenMonths(), estimate.Options{},
			[]float64{0.0945, 0.1005, -0.008250000000000013, -0.14250000000000002}},
		{"ewma", sixteenMonths(), estimate.Options{Mean: estimate.EWMAMean, HalfLife: 5},
			[]float64{0.08956221398559787, 0.025937703028480766, 0.0861982855880579, -0.14496578247804734}},
		{"historical beside ewma risk", sixteenMonths(), estimate.Options{Risk: estimate.EWMARisk},
			[]float64{0.0945, 0.1005, -0.008250000000000013, -0.14250000000000002}},
		{"ragged", ragged, estimate.Options{Ragged: true},
			[]float64{0.09450000000000003, 0.09054545454545454, -0.00825, -0.15415384615384617}},
		{"ragged ewma", ragged, estimate.Options{Ragged: true, Mean: estimate.EWMAMean, HalfLife: 5},
			[]float64{0.08956221398559787, -0.001657996344712536, 0.0861982855880579, -0.12284473491008054}},
		{"bayes-stein", sixteenMonths(), estimate.Options{Mean: estimate.BayesSteinMean},
			[]float64{0.07314055610160554, 0.07619764210325505, 0.02078795832335758, -0.04761434096355033}},
		{"bayes-stein on pca", sixteenMonths(), estimate.Options{Mean: estimate.BayesSteinMean, Risk: estimate.PCARisk, Factors: 2},
			[]float64{0.0903191005901749, 0.09397988865885534, 0.027628104914022143, -0.05428202812270297}},
		{"capm", sixteenMonths(), estimate.Options{Mean: estimate.CAPMMean, RiskFree: 0.02, MarketWeights: sizes},
			[]float64{0.05589071185293444, 0.07454156778998965, 0.0008345940487225895, 0.071643261120848}},
		{"capm on an index", sixteenMonths(), estimate.Options{Mean: estimate.CAPMMean, RiskFree: 0.02, MarketReturns: index},
			[]float64{-0.07050125536720217, -0.11448234657992164, 0.07018818403741169, -0.13357778927806244}},
		{"equilibrium on pca", sixteenMonths(), estimate.Options{Mean: estimate.BlackLittermanMean, Risk: estimate.PCARisk, Factors: 2, RiskAversion: 3},
			[]float64{0.03290361190733323, 0.048990873728190915, -0.017891184112378885, 0.05360743177225847}},
		{"black-litterman", sixteenMonths(), estimate.Options{Mean: estimate.BlackLittermanMean, RiskFree: 0.02, MarketWeights: sizes, Views: views},
			[]float64{0.05051809533354258, 0.07316893087268107, 0.0016773762300226688, 0.04870237556844378}},
		{"views on historical means", sixteenMonths(), estimate.Options{Views: views},
			[]float64{0.06579302475156612, 0.0068790846059041955, 0.023755492501850967, -0.0654933701580922}},
	} {
		m, _, err := estimate.Market(c.history, &c.opts)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if !floats.EqualApprox(m.Mean(), c.want, 1e-13) {
			t.Errorf("%s:\n got %v\nwant %v", c.name, m.Mean(), c.want)
		}
	}
}
