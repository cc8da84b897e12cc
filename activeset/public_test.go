package activeset_test

import (
	"math"
	"testing"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
)

// The optima are those of Maros and Mészáros's read-me.
func TestMarosMeszaros(t *testing.T) {
	for name, objective := range map[string]float64{
		"HS118": 6.6482045e+02, "QAFIRO": -1.5907818e+00, "QADLITTL": 4.8031886e+05, "DUALC1": 6.1552508e+03,
		"PRIMAL1": -3.5012965e-02, "GENHS28": 9.2717369e-01, "QPCBLEND": -7.8425409e-03, "QSCAGR7": 2.6865949e+07,
		"QSHARE2B": 1.1703692e+04, "QSCTAP1": 1.4158611e+03, "QRECIPE": -2.6661600e+02, "QSHIP04S": 2.4249937e+06,
		"MOSARQP2": -1.5974821e+03, "GOULDQP3": 2.0627840e+00,
	} {
		f := qptest.Public(t, "maros-meszaros/"+name)
		for _, method := range []activeset.Method{activeset.Auto, activeset.VariableReduction, activeset.BlockLU, activeset.ExtendedBasis} {
			r := mustSolve(t, f.Problem, &activeset.Options{Method: method})
			if !r.Status.Solved() || math.Abs(r.Objective-objective) > 1e-6*(1+math.Abs(objective)) || r.Residuals.Dual > 1e-9 {
				t.Errorf("%s by %s: %s at %v, not %v, with %+v", name, method, r.Status, r.Objective, objective, r.Residuals)
			}
		}
	}
}

func TestNonconvexCUTEst(t *testing.T) {
	for _, name := range []string{"BIGGSC4", "HATFLDH", "HS44", "NASH", "QPNBLEND", "NCVXQP1", "NCVXBQP2"} {
		p := qptest.Public(t, "cutest/"+name).Problem
		if err := qptest.Result(p, mustSolve(t, p, nil)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestStartsFindGlobalMinima(t *testing.T) {
	for name, objective := range map[string]float64{"spar030-060-1": -706.0, "spar060-020-1": -1212.0, "spar100-050-1": -5490.0} {
		r := mustSolve(t, qptest.Public(t, "boxqp/"+name).Problem, &activeset.Options{Starts: 200})
		if !r.Status.Solved() || r.Objective > objective*(1-1e-7) {
			t.Errorf("%s: %s at %v, but the global minimum is %v", name, r.Status, r.Objective, objective)
		}
	}
}
