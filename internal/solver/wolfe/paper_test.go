package wolfe

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
)

// papersExample is that of Wolfe's §4, with λ as t.
func papersExample() *Problem {
	p := blank(3, 1)
	p.H[0][0], p.H[1][1], p.H[2][2] = 1, 1, 1
	p.A[0], p.Min[0], p.Max[0] = []float64{1, -1, 1}, 1, 1
	p.DCost = []float64{1, 0, -2}
	return p
}

// watched returns the standard form of p, and a list that gains the nonzero basic variables after each pivot.
func watched(t *testing.T, p *Problem) (*standard, *[]string) {
	t.Helper()
	s, err := standardise(p)
	if err != nil {
		t.Fatal(err)
	}
	names := map[kind]string{primal: "x%d", reduced: "v%d", artificialZ1: "z¹%d", artificialZ2: "z²%d"}
	single := map[kind]string{freeMultiplier: "u", artificialW: "w", costWeight: "μ", rise: "t"}
	var bases []string
	s.watch = func(tab *tableau) {
		var terms []string
		for _, v := range slices.SortedFunc(slices.Values(tab.basic), variable.compare) {
			name, ok := single[v.kind]
			if !ok {
				name = fmt.Sprintf(names[v.kind], v.index+1)
			}
			if value := tab.value(v); value.Sign() != 0 {
				terms = append(terms, name+"="+value.RatString())
			}
		}
		bases = append(bases, strings.Join(terms, " "))
	}
	return s, &bases
}

func sameBases(t *testing.T, got, want []string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got the bases\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// The values are those of the first table in §4, bases 1 to 5.
func TestShortFormTakesThePapersPivots(t *testing.T) {
	s, bases := watched(t, papersExample())
	if _, _, err := s.solveAt(t.Context(), big.NewRat(1, 1)); err != nil {
		t.Fatal(err)
	}
	sameBases(t, *bases, []string{
		"u=2 w=1 z¹2=2 z²1=3",
		"x1=1 u=2 z¹2=2 z²1=4",
		"x3=1 u=1 z¹2=1 z²1=2",
		"x2=1/2 x3=3/2 u=1/2 z²1=3/2",
		"x2=1/2 x3=3/2 v1=3/2 u=1/2",
	})
}

// The values are those of the second table in §4, bases 1 to 7. Its eighth line is the last segment of the path.
func TestLongFormTakesThePapersPivots(t *testing.T) {
	s, bases := watched(t, papersExample())
	sw := sweeper{standard: s, start: new(big.Rat)}
	tab, err := sw.findStart(t.Context())
	if err == nil {
		err = sw.follow(t.Context(), tab)
	}
	if err != nil {
		t.Fatal(err)
	}
	sameBases(t, *bases, []string{
		"w=1", "w=1", "w=1",
		"x1=1/2 x3=1/2 u=-1/2 z²2=1/2",
		"x1=1/2 x3=1/2 v2=1/2 u=-1/2",
		"x3=1 v2=1/3 u=-1/3 t=1/3",
		"x3=1 v1=1/2 t=1/2",
	})
}

func TestTheLongFormSolvesOnlyWhatTheShortDoesNotSuit(t *testing.T) {
	for _, c := range []struct {
		name        string
		curvature   float64
		t           int64
		wantsWeight bool
	}{{"definite", 1, 1, false}, {"singular with no cost", 0, 0, false}, {"singular", 0, 1, true}} {
		p := papersExample()
		p.H[1][1] = c.curvature
		s, _ := watched(t, p)
		weighed := false
		s.watch = func(tab *tableau) { weighed = weighed || tab.rowOf(mu) >= 0 }
		if _, out, err := s.solveAt(t.Context(), big.NewRat(c.t, 1)); err != nil || out.status != Optimal || weighed != c.wantsWeight {
			t.Errorf("%s: got %v, %v; μ entered the basis: %v", c.name, out.status, err, weighed)
		}
	}
}
